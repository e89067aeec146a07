import shutil
from pathlib import Path

import pytest

import hadqubo
from hadqubo import bench
from hadqubo.bench.figures import overview
from hadqubo.bench.table import read_rows
from hadqubo.bench.terminal import as_text

STORED = Path(__file__).parent / "stored"


class Wrapped:
    def __init__(self):
        self._child = hadqubo.TabuSampler()
        self.parameters = self._child.parameters

    def sample(self, bqm, **parameters):
        return self._child.sample(bqm, **parameters)


@pytest.mark.parametrize(
    ("order", "method", "efforts", "attempts"), [(8, "none", [4, 16], 60), (12, "columns", [1, 2], 8)]
)
def test_our_tabu_gains_nothing_from_its_name(tmp_path, order, method, efforts, attempts):
    wrapped = f"{__name__}:Wrapped"
    grid = {"orders": order, "decompositions": method, "efforts": efforts, "attempts": attempts}
    report = bench.run(tmp_path / "r.csv", samplers=["tabu", wrapped], seeds=1, **grid)

    def counts(sampler, given="bqm"):
        own = [
            line for line in report.lines if (line.setting.sampler, line.setting.given) == (sampler, given)
        ]
        return {line.setting._replace(sampler="", given=""): line.successes for line in own}

    ours, theirs, in_kernel = counts("tabu"), counts(wrapped), counts("tabu", "system")
    shared = ours.keys() & theirs.keys()  # the clock has a say in which settings come later
    assert len(shared) >= len(efforts)
    assert all(ours[setting] == theirs[setting] for setting in shared)
    assert any(ours[setting] != in_kernel[setting] for setting in shared & in_kernel.keys())
    assert bool(counts("random")) == (method == "columns")
    assert "Comparison of routes" in as_text(report)
    assert max(map(len, as_text(report).splitlines())) <= 80
    assert {tuple(axes.get_xticks()) for axes in overview(report).axes} == {(order,)}


def test_two_samplers_of_one_class_both_run(tmp_path):
    report = bench.run(tmp_path / "r.csv", orders=4, samplers=[Wrapped(), Wrapped()], efforts=4, attempts=2)
    assert [line.setting.sampler.endswith("#2") for line in report.scored] == [False, True]


def test_beta_scale_reaches_pair_exchange(tmp_path):
    grid = {"orders": 12, "given": "system", "efforts": 200, "attempts": 40, "seeds": 1}
    samplers = {"hot": "pair-exchange", "usual": "pair-exchange"}
    report = bench.run(
        tmp_path / "r.csv", samplers=samplers, parameters={"hot": {"beta_scale": 1e-3}}, **grid
    )
    hot, usual = report.scored
    assert hot.successes == 0 < usual.successes


def test_the_strongest_peers_are_tuned_in_their_classes(tmp_path):
    grid = {
        "orders": 4,
        "samplers": ["openjij-hubo", "cp-sat"],
        "efforts": [8, 16],
        "attempts": 2,
        "seeds": 1,
    }
    report = bench.run(tmp_path / "r.csv", **grid)
    solved = {(line.setting.sampler, line.setting.given) for line in report.scored if line.successes}
    assert solved == {("openjij-hubo", "polynomial"), ("cp-sat", "system")}
    tried = " ".join(line.setting.parameters for line in report.lines if not line.error)
    assert all(name in tried for name in ("beta_scale", "updater", "presolve"))


def test_a_file_of_format_1_resumes(tmp_path):
    path = shutil.copy(STORED / "format-1.csv", tmp_path)
    grid = {"orders": 8, "samplers": "neal", "efforts": 16, "parameters": {"neal": {"beta_scale": 1.4}}}
    bench.run(path, **grid, attempts=5)
    *old, new = read_rows(path)
    assert (old, new.seed) == (read_rows(STORED / "format-1.csv"), 3)


def test_a_file_of_format_2_opens_and_a_lower_energy_moves_the_target():
    report = bench.report(STORED / "format-2.csv")
    assert [line.successes for line in report.lines if line.setting.instance == "a.bqm"] == [0, 3]
    text = " ".join(as_text(report).split())
    for phrase in ("classical simulation", "target is cut 6", "found, energy -2.5", "tuned on star.txt"):
        assert phrase in text
