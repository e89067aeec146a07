"""qpu-sim, with no account and no stand-in."""

import subprocess
import sys

import dimod
import numpy as np
import pytest
from dwave.cloud.coders import decode_qp_numpy

import hadqubo
from hadqubo.leap import physics, simulation
from hadqubo.leap.journal import Journal
from hadqubo.leap.physical import PhysicalProblem
from hadqubo.leap.typical import typical_solver
from hadqubo.plots.matrices import search_picture
from tests.truth import assert_hadamard


@pytest.fixture
def small_chips(monkeypatch):
    monkeypatch.setattr(
        simulation, "_CHIPS", {"small-pegasus": ("pegasus", [5], 5), "small-zephyr": ("zephyr", [3, 4], 5)}
    )


def test_the_full_chip_finds_order_268_and_says_what_it_is(cli):
    outcome = cli("solve 268 --sampler qpu-sim --seed 1 --json")
    record = outcome.record
    assert_hadamard(record["matrix"], 268)
    assert (record["sampler"], record["leap"]["simulated"]) == ("qpu-sim", True)
    assert record["leap"]["tiles"] > 50 and 0 < record["leap"]["billed_seconds"] <= 1
    assert outcome.err.lower().count("classical simulation, which does not predict hardware") == 2


@pytest.mark.parametrize("solver", ["small-pegasus", "small-zephyr"])
def test_a_seed_replays_and_a_resumed_run_ends_as_an_unbroken_one(small_chips, solver):
    search = {"sampler": "qpu-sim", "solver": solver, "decompose": "local", "multipliers": [], "seed": 1}
    whole = hadqubo.solve(68, **search, budget=5)
    first_job = next(iter(Journal.read(whole.leap["journal"], hold=False).jobs.values())).billed
    assert whole.replays and whole.sampler_calls > 1
    assert not hadqubo.solve(68, **search, budget=1.15 * first_job).found
    resumed = hadqubo.resume(budget=5)
    assert np.array_equal(resumed.matrix, whole.matrix)
    assert resumed.leap["billed_seconds"] == whole.leap["billed_seconds"] and resumed.leap["simulated"]


@pytest.mark.parametrize("event", ["job", "submitted"])
def test_a_job_that_was_killed_is_simulated_again_at_once(small_chips, tmp_path, event):
    whole = hadqubo.solve(12, sampler="qpu-sim", seed=1, journal=tmp_path / "run.jsonl")
    lines = (tmp_path / "run.jsonl").read_text().splitlines(keepends=True)
    announced = next(number for number, line in enumerate(lines) if f'"event":"{event}"' in line)
    (tmp_path / "killed.jsonl").write_text("".join(lines[: announced + 1]))
    assert np.array_equal(hadqubo.resume(tmp_path / "killed.jsonl", time_limit=20).matrix, whole.matrix)


def test_a_lone_qubit_is_thermal_at_the_last_temperature_and_feels_the_error():
    solver = typical_solver("test", "pegasus", [6])
    fields = dict.fromkeys(sorted(solver.nodes), 0.1) | {min(solver.nodes): 4.0}  # the first fixes the scale
    problem = PhysicalProblem.from_bqm(dimod.BQM(fields, {}, 0, "SPIN"))
    answer = physics.anneal(solver, problem, 1000, 1.0, seed=1)
    decoded = decode_qp_numpy({"type": "ising", "answer": answer})
    means = decoded["solutions"][:, problem.qubits[1:]].mean(axis=0)
    felt = -np.arctanh(means) / physics.BETA_RANGE[1]
    assert felt.mean() == pytest.approx(0.1, rel=0.15)
    assert felt.std() == pytest.approx(physics.CONTROL_ERROR, rel=0.25)
    assert decoded["timing"]["qpu_access_time"] == solver.estimate_qpu_access_time(len(fields), 1000, 1.0)


@pytest.mark.parametrize(
    ("options", "cause"), [("--solver Nope", "simulated-pegasus"), ("--profile a", "no account")]
)
def test_refusals(cli, options, cause):
    outcome = cli(f"solve 12 --sampler qpu-sim {options}")
    assert outcome.code == 2 and cause in outcome.err


def test_an_estimate_is_for_a_matrix(cli, small_chips):
    near, far = (cli(f"leap estimate {order} --sampler qpu-sim --json") for order in (92, 668))
    (estimate,) = near.record["estimates"]
    assert estimate["expected_seconds"] == estimate["expected_jobs"] * estimate["seconds_per_call"] < 1
    assert estimate["simulated"] and not estimate["out_of_reach"] and "within the budget" in near.err
    assert far.record["estimates"][0]["out_of_reach"] and "668 is out of reach" in far.err


def test_a_program_that_will_spend_money_is_told_so(leap):
    program = "import hadqubo; hadqubo.solve(4)"
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert "spends your account's solver time" in printed.stderr


def test_a_picture_and_a_benchmark_say_what_it_is(cli, small_chips):
    caveat = "classical simulation, which does not predict hardware"
    assert caveat in search_picture(hadqubo.solve(4, sampler="qpu-sim", seed=1)).get_suptitle()
    outcome = cli("bench run --samplers qpu-sim --orders 4 --efforts 1 --seeds 1 --attempts 1")
    assert caveat in outcome.out
    assert "Leap" not in outcome.err
