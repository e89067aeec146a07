import json

import dimod
import pytest
from dimod.serialization import coo

import hadqubo
from hadqubo import bench
from hadqubo.bench.instances import read_instances

MODEL = dimod.BQM({0: 1, 1: -2, 2: 3}, {(0, 1): -4, (1, 2): 6}, 0, "BINARY")
PENTAGON = "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n1 5 1\n"


def spectrum(bqm):
    return sorted(dimod.ExactSolver().sample(bqm).record.energy)


@pytest.mark.parametrize(
    "content",
    [
        MODEL.to_file().read(),
        json.dumps(MODEL.to_serializable()).encode(),
        coo.dumps(MODEL, vartype_header=True).encode(),
        dimod.lp.dumps(dimod.CQM.from_bqm(MODEL.relabel_variables(dict(enumerate("abc")), False))).encode(),
        b"c a remark\np qubo 0 3 3 2\n0 0 1\n1 1 -2\n2 2 3\n0 1 -4\n1 2 6\n",
        b"3 5\r\n1 1 1\r\n2 2 -2\r\n3 3 3\r\n1 2 -2\r\n2 3 3\r\n",
    ],
    ids=["dimod", "json", "coo", "lp", "qbsolv", "beasley"],
)
def test_each_form_gives_the_same_energies(tmp_path, content):
    (tmp_path / "m").write_bytes(content)
    (instance,) = read_instances([f"{tmp_path / 'm'}:-5"])
    assert (spectrum(instance.bqm), instance.target) == (spectrum(MODEL), -5)


@pytest.mark.parametrize("name", ["m.bqm", "m.lp", "m.qubo", "m.json"])
def test_our_own_model_files_keep_their_offset(tmp_path, name):
    hadqubo.formulate(4).write_model(tmp_path / name, "bqm")
    (instance,) = read_instances([tmp_path / name])
    assert hadqubo.TabuSampler().sample(instance.bqm, num_reads=5, seed=1).first.energy == 0


@pytest.mark.parametrize(("cut", "is_reached"), [(4, True), (5, False)])
def test_a_graphs_target_is_a_cut(cli, tmp_path, cut, is_reached):
    (tmp_path / "g.txt").write_text(PENTAGON)
    outcome = cli(f"bench run --instances g.txt:{cut} --samplers neal --efforts 50 --attempts 5 --plot p.svg")
    assert (" 0/15" not in outcome.out) == is_reached
    assert "best cut 4" in outcome.out
    assert (tmp_path / "p.svg").exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read"),
        (PENTAGON[:-6], "promises 5 entries"),
        (PENTAGON.replace("1 5 1", "1 5 7"), "FILE:gset or FILE:beasley"),
        ("0 1 2\n", "FILE:spin"),
        ("{}", "holds no BQM"),
    ],
)
def test_a_bad_instance_is_refused_by_name_before_any_run(cli, tmp_path, content, cause):
    (tmp_path / "good").write_text(PENTAGON)
    if content:
        (tmp_path / "bad").write_text(content)
    outcome = cli("bench run --instances good,bad:3")
    assert (outcome.code, (tmp_path / "bench.csv").exists()) == (2, False)
    assert "bad: " in outcome.err
    assert cause in outcome.err


def test_each_instance_is_scored_as_tuned_on_others_and_a_changed_one_starts_afresh(tmp_path):
    path = tmp_path / "r.csv"
    models = {name: dimod.generators.ran_r(3, 10, seed=seed) for seed, name in enumerate("abc")}
    grid = {"samplers": ["neal", "tabu"], "efforts": [4, 64], "attempts": 10, "seeds": 1}
    report = bench.run(path, instances=models, **grid)
    assert {line.setting.instance: line.tuned_on for line in report.scored} == {
        "a": "b",
        "b": "a, c",
        "c": "b",
    }
    assert all(line.lowest_known == spectrum(models[line.setting.instance])[0] for line in report.scored)
    assert not [line.error for line in report.lines if line.error]
    finished = path.read_bytes()
    bench.run(path, instances=models, **grid)
    assert path.read_bytes() == finished
    assert len(bench.run(path, instances={"a": MODEL}, **grid).contests) == 4
