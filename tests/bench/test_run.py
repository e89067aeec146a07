import csv
import math
import time
from collections import Counter

import dimod
import numpy as np
import pytest

import hadqubo
from hadqubo import bench
from hadqubo.bench import attempts
from hadqubo.bench.table import read_rows
from hadqubo.bench.textbook import textbook_bqm
from tests.leap.conftest import leap  # noqa: F401  (a fixture)

SMALL = "--orders 4,8 --samplers neal,tabu --efforts 4,16 --seeds 4 --attempts 50"


def keys(path):
    return Counter((row.setting, row.seed) for row in read_rows(path))


class Coin:
    """Solves order 4 three times in ten."""

    parameters = {"num_reads": [], "seed": []}  # noqa: RUF012

    def sample(self, bqm, num_reads, seed):
        solution = hadqubo.formulate(4).encode(hadqubo.build(4).matrix)
        heads = np.random.default_rng(seed).random(num_reads) < 0.3
        samples = [solution if head else dict.fromkeys(solution, 0) for head in heads]
        return dimod.SampleSet.from_samples(samples, "BINARY", energy=0).aggregate()


class Broken:
    def sample(self, bqm):
        raise RuntimeError("=1+1\nout of qubits")


def test_a_known_success_rate_is_covered(tmp_path):
    bench.run(tmp_path / "r.csv", orders=4, samplers=[Coin()], efforts=1, seeds=100, attempts=100)
    rows = read_rows(tmp_path / "r.csv")
    intervals = [bench.statistics.tts99(row.successes, row.attempts, 100.0) for row in rows]
    assert {row.attempts for row in rows} == {100}
    assert 90 <= sum(each.low <= math.log(0.01, 0.7) <= each.high for each in intervals) <= 100


def test_effort_is_tuned_and_scored_on_different_seeds(tmp_path):
    grid = {"orders": 12, "samplers": "tabu", "given": "system"}
    (line,) = bench.run(tmp_path / "r.csv", **grid, attempts=200, seconds=10).scored
    tuning, scoring = (
        [row for row in read_rows(tmp_path / "r.csv") if row.setting.phase == p]
        for p in ("tuning", "scoring")
    )
    assert not {row.seed for row in tuning} & {row.seed for row in scoring}
    assert (
        min(row.setting.effort for row in tuning)
        < line.setting.effort
        < max(row.setting.effort for row in tuning)
    )
    assert (line.attempts, "numba" in line.machine) == (600, True)


def test_every_peer_takes_part(tmp_path):
    samplers = ["neal", "dwave-tabu", "sqa", "openjij", "textbook", "random", "algorithm-1", "pair-exchange"]
    lines = bench.run(
        tmp_path / "r.csv", orders=4, samplers=samplers, efforts=8, seeds=1, attempts=600
    ).scored
    assert {line.setting.sampler for line in lines if line.successes} == set(samplers)


@pytest.mark.parametrize(("sampler", "too_few", "enough"), [("neal", 1, 30), ("tabu", 10, 200)])
def test_the_effort_of_a_decomposition_is_its_calls(tmp_path, sampler, too_few, enough):
    grid = {"orders": 20, "decompositions": "columns", "samplers": sampler, "efforts": [too_few, enough]}
    given = "system" if sampler == "tabu" else "bqm"
    lines = bench.run(tmp_path / "r.csv", **grid, given=given, seeds=1, attempts=3).lines
    lines = [line for line in lines if line.setting.sampler == sampler]
    assert {(line.setting.effort, line.successes) for line in lines if not line.setting.parameters} == {
        (too_few, 0),
        (enough, 3),
    }


def test_the_textbook_model_has_the_true_energy_at_its_best_auxiliaries():
    system = hadqubo.formulate(12, "goethals-seidel").system
    for state in np.random.default_rng(0).choice([-1, 1], (3, 12)):
        bqm = textbook_bqm(system, 100)
        bqm.fix_variables(zip(system.labels, state, strict=True))
        assert hadqubo.TabuSampler().sample(bqm, num_reads=20, seed=1).first.energy == system.energy(state)


def test_a_sampler_that_raises_is_recorded_and_the_run_goes_on(tmp_path):
    failed, sound = bench.run(
        tmp_path / "r.csv", orders=4, samplers=[Broken, "neal"], efforts=9, attempts=5
    ).scored[::-1]
    assert "out of qubits" in failed.error
    assert (failed.to_dict()["tts99"], sound.attempts) == (None, 15)


def test_a_sampler_that_hangs_is_recorded(tmp_path, monkeypatch):
    class Slow:
        def sample(self, bqm):
            time.sleep(0.5)

    monkeypatch.setattr(attempts, "PATIENCE_SECONDS", 0.05)
    (line,) = bench.run(tmp_path / "r.csv", orders=4, samplers=Slow, seeds=1, seconds=0.001).scored
    assert "no answer" in line.error


def test_a_killed_run_ends_with_every_row_once(cli, spawn, tmp_path):
    path, line = (
        tmp_path / "r.csv",
        "bench run --orders 4,8 --samplers neal --efforts 4,16 --seeds 9 --seconds 0.05 --out r.csv",
    )
    child = spawn(line)
    while not path.exists() or path.read_text().count("\n") < 5:
        assert child.poll() is None
        time.sleep(0.01)
    child.kill()
    child.wait()
    path.write_bytes(kept := path.read_bytes()[:-2])  # as if the kill had come within a write
    assert "cut short" in cli(line).err
    assert set(keys(path).values()) == {1}
    assert len(keys(path)) == 2 * (2 + 5 + 9)  # orders × (efforts + variants + seeds)
    assert path.read_bytes().startswith(kept.rpartition(b"\n")[0])
    finished = path.read_bytes()
    assert "will not be measured again" in cli(line).err
    assert path.read_bytes() == finished


def test_workers_fill_the_same_rows(cli, tmp_path):
    cli(f"bench run {SMALL} --workers 3 --out r.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["r.csv"]
    assert set(keys("r.csv").values()) == {1}
    assert len(keys("r.csv")) == 2 * (2 + 5 + 4) + 2 * (2 + 2 + 4 + 2 + 4) + 2 * (
        2 + 2
    )  # the last are tenures


def test_a_toml_file_with_several_grids(cli, tmp_path):
    (tmp_path / "b.toml").write_text(
        "seeds = 1\nattempts = 5\nefforts = [50]\ngiven = ['system']\n"
        '[[grid]]\norders = [12, 20]\nformulations = ["turyn"]\nsamplers = ["tabu"]\n'
        '[[grid]]\norders = [28]\nformulations = ["goethals-seidel"]\nsamplers = ["tabu"]\n'
        "options.multipliers = [2]\nparameters.tabu.tenure = 3\n"
    )
    outcome = cli("bench run b.toml --json")
    assert [(row["order"], row["parameters"]) for row in outcome.record["rows"]] == [
        (20, ""),
        (28, '{"multipliers": [2], "tenure": 3}'),
    ]
    assert "Leaving out tabu on turyn at order 12" in outcome.err


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("samplres = ['neal']", "'samplres' (did you mean 'samplers'?)"),
        ("[[grid]]\nordres = [4]", "'ordres'"),
        ("orders = [30]", "not a multiple of 4"),
        ("orders = [4", "not valid TOML"),
        ("orders = []", "orders is empty"),
        ("samplers = ['auto']", "names its samplers"),
        ("samplers = [3]", "not a dimod sampler"),
        ("[parameters.nael]\nbeta_range = [1, 2]", "did you mean 'neal'"),
        ("[parameters.neal]\nbeta_rnage = [1, 2]", "did you mean 'beta_range'"),
        ("parameters = 3", "table"),
        ("orders = [8]\nformulations = ['turyn']", "nearest is 20"),
    ],
)
def test_a_bad_file_is_refused_before_anything_runs(cli, tmp_path, toml, cause):
    (tmp_path / "b.toml").write_text(toml)
    outcome = cli("bench run b.toml")
    assert (outcome.code, (tmp_path / "bench.csv").exists()) == (2, False)
    assert cause in outcome.err


def test_leap_takes_part_only_when_named_and_within_one_budget(cli, leap):  # noqa: F811
    cli(f"bench run {SMALL} --out local.csv")
    assert not leap.jobs
    for seeds in (2, 9):
        cli(f"bench run --orders 4 --samplers qpu --seeds {seeds} --budget 0.2 --out r.csv")
    with open("r.csv") as file:  # noqa: PTH123
        rows = list(csv.DictReader(file))
    assert 0.15 < leap.billed <= 0.2
    assert sum(float(row["billed_seconds"]) for row in rows) == pytest.approx(leap.billed)
    assert int(rows[0]["successes"]) > 0
    assert "budget" in rows[-1]["error"]
