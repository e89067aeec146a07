import subprocess
import sys
from pathlib import Path

import pytest

import hadqubo
from hadqubo.leap import chip
from tests.leap.stand_in import TOKEN
from tests.truth import assert_hadamard


@pytest.mark.parametrize(
    ("order", "options", "solver", "decompose"),
    [
        (4, "", "Pegasus", "none"),
        (20, "", "Pegasus", "columns"),
        (292, "", "Pegasus", "match"),
        (92, "--decompose local", "Pegasus", "local"),
        (4, "--solver Zephyr", "Zephyr", "none"),
        (8, "--solver Zephyr", "Zephyr", "columns"),
        (8, "--sampler hybrid", "hybrid_bqm", "none"),
        (8, "--sampler hybrid-cqm", "hybrid_cqm", "none"),
    ],
)
def test_the_defaults_find_a_matrix(cli, full_leap, tmp_path, order, options, solver, decompose):
    outcome = cli(f"solve {order} {options} --seed 1 --json")
    record, report = outcome.record, outcome.record["leap"]
    assert_hadamard(record["matrix"], order)
    assert (record["decompose"], report["solver"]) == (decompose, solver)
    assert report["problem_ids"] == list(full_leap.jobs)
    assert report["billed_seconds"] == pytest.approx(full_leap.billed)
    assert outcome.err.index("Using D-Wave Leap") < outcome.err.index("Budget: ") < outcome.err.index("Found")
    if "hybrid" not in solver:
        assert record["sampler"] == "qpu"
        assert report["physical_qubits"] > record["max_variables"]
        assert 0 <= report["chain_break_fraction"] < 0.5
        assert Path(report["journal"]).read_text().count('"event":"layout"') == 1 or order > 20
        assert len(list((tmp_path / "cache" / "embeddings").iterdir())) == 1


def test_reads_past_a_jobs_limit_are_split(leap):
    result = hadqubo.solve(4, reads=600, annealing_time=50, chain_strength=2, seed=1)
    assert [job["params"] for job in leap.jobs.values()] == [
        {"num_reads": reads, "annealing_time": 50} for reads in (250, 250, 100)
    ]
    assert (result.found, result.sampler_calls, result.reads) == (True, 1, 600)


def test_long_anneals_are_split_by_the_limit_on_a_jobs_duration(full_leap):
    assert hadqubo.solve(4, reads=600, annealing_time=2000, budget=2, seed=1).reads == 600
    assert len(full_leap.jobs) == 2


def test_the_cap_falls_to_the_largest_clique(leap):
    result = hadqubo.solve(
        92, multipliers=[], sampler="qpu", decompose="local", max_variables=100, budget=0.05, seed=1
    )
    assert 20 < result.max_variables <= 38  # the most that a perfect chip of this size holds


@pytest.mark.parametrize("budget", [0.02, 0.07, 0.3, None])
@pytest.mark.parametrize("reads", [None, 700])
def test_the_budget_is_never_exceeded(leap, budget, reads):
    result = hadqubo.solve(8, count=1000, reads=reads, budget=budget, seed=1)
    assert (result.status, result.leap["budget_spent"]) == ("not-found", True)
    assert (budget or 1) - 0.025 < leap.billed <= (budget or 1)


@pytest.mark.parametrize(("budget", "jobs"), [("", 1), ("--budget 8.9", 2)])
def test_a_hybrid_solver_gets_one_job_unless_the_budget_is_raised(cli, leap, budget, jobs):
    outcome = cli(f"solve 4 --sampler hybrid --count 7 {budget}")
    assert (outcome.code, len(leap.jobs)) == (1, jobs)
    assert "Budget spent" in outcome.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("4 --budget 0.001", "cannot pay for one job"),
        ("4 --sampler hybrid --budget 1", "cannot pay for one job"),
        ("4 --budget 0", "positive"),
        ("4 --annealing-time 9000", "0.5 to 2000 microseconds"),
        ("4 --chain-strength -1", "positive"),
        ("4 --sweeps 10", "unknown qpu parameter"),
        ("4 --workers 2", "one worker"),
        ("12 --decompose none", "no embedding"),
        ("12 --sampler hybrid --decompose columns", "whole model"),
        ("4 --sampler hybrid --param job_seconds=1", "at least 3 s"),
        ("4 --sampler neal --solver Small", "a solver, profile or journal is for qpu"),
        ("4 --sampler hybrid --solver hybrid_cqm", "not one for --sampler hybrid"),
        ("4 --journal same.json --out same.json", "different names"),
        ("4 --profile absent", "'absent' not found"),
        ("4 --out missing/h.txt", "cannot write"),
        ("4 --journal /dev/null/journal", "cannot write the journal"),
    ],
)
def test_bad_input_submits_nothing(cli, leap, options, cause):
    outcome = cli(f"solve {options}")
    assert (outcome.code, leap.jobs) == (2, {})
    assert cause in outcome.err


@pytest.mark.parametrize("line", ["solve 4 --sampler qpu", "solve 4 --sampler hybrid", "leap check"])
def test_without_credentials_the_way_to_get_them_is_given(cli, line):
    outcome = cli(line)
    assert outcome.code == 2
    assert "DWAVE_API_TOKEN" in outcome.err


@pytest.mark.parametrize(
    "damage", [None, "not json", '{"format_version": 1, "size": 2, "chains": [[30], [30]]}', "[]"]
)
def test_a_cached_embedding_is_reused_only_if_it_is_valid(leap, tmp_path, monkeypatch, damage):
    hadqubo.solve(8, seed=1)
    (cached,) = (tmp_path / "cache" / "embeddings").iterdir()
    sound, searches, find = cached.read_text(), [], chip.find_clique_embedding
    cached.write_text(damage or sound)
    monkeypatch.setattr(chip, "find_clique_embedding", lambda *a, **k: searches.append(a) or find(*a, **k))
    assert hadqubo.solve(8, seed=1).found
    assert (bool(searches), cached.read_text()) == (bool(damage), sound)


def test_check_names_the_source_and_the_solvers(cli, leap, tmp_path, monkeypatch):
    leap.offline.add("hybrid_cqm")
    assert "DWAVE_API_TOKEN" in cli("leap check").out
    (tmp_path / "my.conf").write_text(f"[other]\ntoken = wrong\n[work]\ntoken = {TOKEN}\n")
    monkeypatch.setenv("DWAVE_CONFIG_FILE", "my.conf")
    monkeypatch.delenv("DWAVE_API_TOKEN")
    record = cli("leap check --profile work --json").record
    assert record["credentials"] == "the file my.conf, profile work"
    assert [(each["sampler"], each["online"]) for each in record["solvers"]] == [
        ("qpu", True),
        ("hybrid", True),
        ("hybrid-cqm", False),
    ]
    assert cli("solve 4 --profile work --json").record["sampler"] == "qpu"


def test_an_estimate_submits_nothing_and_foretells_the_run(cli, leap):
    (estimate,) = cli("leap estimate 12 --json").record["estimates"]
    assert not leap.jobs
    report = hadqubo.solve(12, seed=1).leap
    assert (estimate["variables"], estimate["qubits"]) == (12, report["physical_qubits"])
    assert next(iter(leap.jobs.values()))["seconds"] == pytest.approx(1.05 * estimate["seconds_per_call"])


def test_without_an_account_estimates_are_for_ideal_graphs(cli):
    estimates = cli("leap estimate 20 --json").record["estimates"]
    assert [(each["solver"], each["variables"]) for each in estimates] == [
        ("ideal Pegasus", 20),
        ("ideal Zephyr", 20),
    ]
    assert cli("leap estimate 8 --sampler hybrid --json").record["estimates"][0]["variables"] == 196


def test_the_ideal_chips_are_whole_and_have_their_own_timings():
    chips = chip.ideal_chips()
    assert [(len(each.graph), each.graph.number_of_edges()) for each in chips] == [
        (5640, 40484),
        (4800, 45864),
    ]
    assert [each.seconds(60, 200, None) for each in chips] == pytest.approx([0.0506, 0.0701], rel=1e-3)


def test_the_example_submits_to_the_qpu(leap):
    example = Path(__file__).parents[2] / "examples" / "submit_to_leap.py"
    printed = subprocess.run([sys.executable, example], capture_output=True, text=True, check=True).stdout
    assert next(iter(leap.jobs)) in printed


@pytest.mark.parametrize(("name", "formulation"), [("skew", "goethals-seidel"), ("symmetric", "propus")])
def test_an_estimate_is_for_the_property_asked_for(cli, leap, name, formulation):
    estimate = cli(f"leap estimate 12 --{name} --decompose local --json").record["estimates"][0]
    assert estimate["formulation"] == formulation
    size = cli(f"model 12 --{name} --json").record
    assert estimate["variables"] in (size["spins"], size["variables"])
