import hashlib
import json
import os
import re

import dimod
import neal
import numpy as np
import pytest
from dwave.optimization import Model

import hadqubo
from hadqubo import bench
from hadqubo.bench.graded_suite.instances import INSTANCES
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.model.size import KINDS
from tests.truth import assert_hadamard


def graded(*grades, extension=None):
    chosen = [each for each in INSTANCES if each.grade in grades or each.extension == extension]
    return pytest.mark.parametrize("instance", chosen, ids=lambda each: each.file_name)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    bench.suite(folder)
    return folder


@pytest.fixture(scope="module")
def entries(folder):
    return {entry["file"]: entry for entry in json.loads((folder / "manifest.json").read_text())["instances"]}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class Loaded:
    """A file as a stranger would read it, with nothing from hadqubo."""

    def __init__(self, path):
        with path.open("rb") as file:
            self.model = getattr(self, f"_read_{path.suffix[1:]}")(file)
        if isinstance(self.model, dimod.CQM):
            self.variables = list(self.model.variables)
            self.model = dimod.cqm_to_bqm(self.model, lagrange_multiplier=1)[0]

    def _read_bqm(self, file):
        bqm = dimod.BQM.from_file(file)
        self.variables = list(bqm.variables)
        return bqm

    def _read_cqm(self, file):
        return dimod.CQM.from_file(file)

    def _read_lp(self, file):
        return dimod.lp.loads(file.read())

    def _read_qubo(self, file):
        header, *rows = (line.split() for line in file if not line.startswith(b"c"))
        self.variables = list(range(int(header[3])))
        assert len(rows) == int(header[4]) + int(header[5])
        return dimod.BQM.from_qubo({(int(i), int(j)): float(bias) for i, j, bias in rows})

    def _read_json(self, file):
        record = json.load(file)
        self.variables = record["variables"]
        return dimod.BinaryPolynomial(record["terms"], record["vartype"])

    def _read_nl(self, file):
        model = Model.from_file(file)
        (self.bits,) = model.iter_decisions()
        self.variables = list(range(self.bits.size()))
        model.states.resize(1)
        model.lock()
        return model

    def energies(self, states):
        if not isinstance(self.model, Model):
            return self.model.energies((np.array(states), self.variables))
        return np.array([self._objective(state) for state in states])

    def _objective(self, state):
        self.bits.set_state(0, state)
        return float(self.model.objective.state(0))

    def best_of_all(self):
        size = len(self.variables)
        states = (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(np.int8)
        return states[self.energies(states).argmin()]

    def tries(self):
        rng = np.random.default_rng(1)
        for seed in range(300):
            if isinstance(self.model, dimod.BQM):
                sample = (
                    neal.SimulatedAnnealingSampler().sample(self.model, num_reads=10, seed=seed).first.sample
                )
                yield np.array([sample[variable] for variable in self.variables])
            else:
                yield self._descend(rng.integers(2, size=len(self.variables)))

    def _descend(self, state):
        while True:
            neighbours = np.vstack((state, state ^ np.eye(len(state), dtype=int)))
            if not (best := self.energies(neighbours).argmin()):
                return state
            state = neighbours[best]


def test_the_suite_covers_every_formulation_kind_and_form():
    assert len({each.file_name for each in INSTANCES}) == len(INSTANCES) >= 20
    assert {each.formulation for each in INSTANCES} >= set(FORMULATIONS.built_in)
    assert {each.kind for each in INSTANCES} == set(KINDS)
    assert {each.extension for each in INSTANCES if each.kind == "bqm"} == {"bqm", "lp", "qubo"}


def test_the_manifest_describes_the_folder(folder, entries):
    files = contents(folder)
    assert files.keys() == {*entries, "manifest.json", "README.md"}
    assert sum(map(len, files.values())) < 20_000_000
    for name, entry in entries.items():
        assert entry["sha256"] == hashlib.sha256(files[name]).hexdigest()
        assert entry["bytes"] == len(files[name])
        assert entry["optimum"] == (None if entry["grade"] == "open" else 0)
        assert name.encode() in files["README.md"]


@graded("known", "open")
def test_the_largest_files_load_and_score_a_state_as_their_problems_do(instance, folder, entries):
    loaded = Loaded(folder / instance.file_name)
    assert len(loaded.variables) == entries[instance.file_name]["variables"]
    bits = np.random.default_rng(1).integers(2, size=len(loaded.variables))
    system = instance.problem().system
    squares = np.square(system.residuals.evaluate(2 * bits - 1) / system.unit).sum()
    energy = loaded.energies([bits])[0]
    assert energy > squares if system.groups else energy == squares


@graded("trivial", "easy")
def test_a_plain_solver_solves_the_file_and_its_answer_decodes(instance, folder, entries, cli):
    entry = entries[instance.file_name]
    loaded = Loaded(folder / instance.file_name)
    assert len(loaded.variables) == entry["variables"]
    assert instance.grade == "easy" or entry["variables"] <= 18
    for state in [loaded.best_of_all()] if instance.grade == "trivial" else loaded.tries():
        if (energy := loaded.energies([state])[0]) <= entry["target"]:
            break
    assert energy == entry["target"]
    np.savetxt("answer.txt", [state], fmt="%d")
    rows = cli(f"decode {folder / instance.file_name} answer.txt --json").record["matrix"]
    assert_hadamard(np.array([[1 if sign == "+" else -1 for sign in row] for row in rows]), instance.order)


def assert_solves(matrix, instance, folder, entries):
    entry = entries[instance.file_name]
    loaded = Loaded(folder / instance.file_name)
    assert len(loaded.variables) == entry["variables"]
    bits = list(instance.problem().encode(matrix).values())[: entry["variables"]]
    assert loaded.energies([bits])[0] == entry["target"]


@graded("hard")
def test_our_search_finds_a_solution_of_each_hard_file(instance, folder, entries):
    matrix = hadqubo.solve(instance.problem(), sampler="tabu", seed=1).matrix
    assert_hadamard(matrix, instance.order)
    assert_solves(matrix, instance, folder, entries)


def test_a_construction_solves_the_file_of_order_44(folder, entries):
    (instance,) = (each for each in INSTANCES if (each.grade, each.order) == ("known", 44))
    assert_solves(hadqubo.build(44).matrix, instance, folder, entries)


@graded(extension="lp")
def test_scip_reads_the_lp_files_too(instance, folder, entries):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(folder / instance.file_name))
    assert model.getNBinVars() == entries[instance.file_name]["variables"]
    if instance.grade == "trivial":
        model.optimize()
        assert model.getObjVal() == pytest.approx(0, abs=1e-5)


def test_another_process_writes_the_same_bytes(folder, spawn, tmp_path):
    child = spawn(
        "bench suite --out new/suite --json", env=os.environ | {"PYTHONHASHSEED": "7", "TZ": "XYZ-9"}
    )
    printed, _ = child.communicate(timeout=120)
    assert contents(tmp_path / "new/suite") == contents(folder)
    assert json.loads(printed) == json.loads((folder / "manifest.json").read_text())


def test_no_file_is_replaced_and_missing_ones_are_added(tmp_path, monkeypatch):
    monkeypatch.setattr("hadqubo.bench.graded_suite.writing.INSTANCES", INSTANCES[:2])
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(hadqubo.InputError, match=re.escape("README.md")):
        bench.suite(tmp_path)
    assert contents(tmp_path) == {"README.md": b"mine"}
    (tmp_path / "README.md").rename(tmp_path / "notes.md")
    bench.suite(tmp_path)
    whole = contents(tmp_path)
    (tmp_path / INSTANCES[0].file_name).unlink()
    bench.suite(tmp_path)
    assert contents(tmp_path) == whole
    assert whole["notes.md"] == b"mine"


def test_a_file_in_the_place_of_the_folder_is_refused(cli, tmp_path):
    (tmp_path / "taken").touch()
    outcome = cli("bench suite --out taken")
    assert outcome.code == 2
    assert "taken" in outcome.err
