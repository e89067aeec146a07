import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import hadqubo
from hadqubo.formulations.groups import Structure
from hadqubo.formulations.structures import derived_structures
from hadqubo.search.methods.match.lifting.cells import cells_of
from hadqubo.search.methods.match.lifting.chains import chains_of
from hadqubo.search.methods.match.lifting.equations import equations_of
from hadqubo.search.methods.match.lifting.pools import StagePool
from hadqubo.search.request import Request
from hadqubo.search.sampling.catalogue import adapter_for
from hadqubo.search.sampling.seeded import SeededSampler
from tests.truth import assert_hadamard, from_signs

SMALL = [
    "Z2xZ5:1,1:2,1",
    "Z2xZ2xZ3:1,1,1:2,2,1",
    "Z2xZ3xZ3:1,-1,1:2,3,1",
    "Z8xZ7:1,2:4,1",
    "Z2xF4xZ7:1,g1,2:1,4,1",
]
NOT_CYCLIC = "F4xZ7xZ7:g0,2,2+g1,1,2:4,1,1"
LIFT = {"sampler": "tabu", "decompose": "match"}


@pytest.mark.parametrize("name", [*SMALL, NOT_CYCLIC, "Z5xZ5:1,1:1,1"])
def test_each_border_and_kind_of_group(name):
    order = Structure.parse(name).order
    result = hadqubo.solve(order, structure=name, seed=1, **LIFT)
    assert_hadamard(result.matrix, order)
    assert result.structure == str(Structure.parse(name))


@pytest.mark.parametrize("name", [*SMALL, NOT_CYCLIC, "F9xZ4:g1,3:1,1"])
def test_the_counts_by_formula_are_those_of_the_orbits(name):
    structure = Structure.parse(name)
    assert structure.num_spins == len(set(structure.spin_of))
    assert structure.count_equations(structure.whole) == len(structure.lags) + 1


def test_the_residuals_vanish_exactly_at_the_goal_spectrum():
    problem = hadqubo.formulate(20, "bordered", structure="Z4:1:2")
    states = np.array(list(product([-1, 1], repeat=16)), np.int8)
    powers = (np.abs(np.fft.fft(states.reshape(-1, 4, 4))) ** 2).sum(axis=1)
    is_solution = np.isclose(powers, [20, 20, 4, 20]).all(axis=1)
    assert is_solution.any()
    assert np.array_equal(problem.system.energies(states) == 0, is_solution)
    for state in states[is_solution][::97]:
        assert_hadamard(problem.matrix_at(state), 20)


def test_the_residuals_of_a_border_of_4_vanish_exactly_when_the_matrix_is_hadamard():
    problem = hadqubo.formulate(12, "bordered")
    states = np.array(list(product([-1, 1], repeat=8)), np.int8)
    is_hadamard = [hadqubo.is_hadamard(problem.matrix_at(state)) for state in states]
    assert any(is_hadamard)
    assert (problem.system.energies(states) == 0).tolist() == is_hadamard


def pool_of(name, depth, size):
    structure = Structure.parse(name)
    quotients = chains_of(structure)[0].quotients
    equations = list(equations_of(structure, quotients))
    cells = cells_of(structure, quotients, equations)
    sampler = SeededSampler(adapter_for(Request(order=4, sampler="tabu")), 1)
    parent = (0,) * len(cells)
    for stage in range(depth + 1):
        options = [cell.options(stage, state) for cell, state in zip(cells, parent, strict=True)]
        pool = StagePool(options, equations[stage], np.full(len(equations[stage].lags), 0.25), size, sampler)
        before, parent = parent, pool.states(pool.gains.argmax())

    def spins(states):
        values = np.empty(structure.num_spins)
        for cell, state in zip(cells, states, strict=True):
            values[cell.spins] = cell.values(np.array([state]))[0]
        return values

    def sums(values):
        return np.bincount(structure.coset_of(quotients[depth - 1]), values[structure.spin_of]).tolist()

    return (
        pool,
        equations[depth],
        spins(before),
        [spins(pool.states(n)) for n in range(len(pool.vectors))],
        sums,
    )


def vector_of(values, equations, pool):
    return tuple(np.rint(equations.vector(values @ equations.waves) - pool.origin))


def test_a_complete_pool_is_what_brute_force_gives():
    pool, equations, parent, _, sums = pool_of("Z2xZ2xZ3:1,1,1:2,2,1", 1, 5000)
    every = np.array(list(product([-1, 1], repeat=12)))
    is_possible = (np.square((every @ equations.waves).reshape(len(every), 2, -1)).sum(axis=1) < 1.001).all(
        axis=1
    )
    expected = {vector_of(each, equations, pool) for each in every[is_possible] if sums(each) == sums(parent)}
    assert pool.is_complete
    assert set(map(tuple, pool.vectors)) == expected != set()


def test_an_annealed_pool_keeps_its_parents_sums_and_has_its_own_vectors():
    pool, equations, parent, members, sums = pool_of("Z2xZ5xZ31:1,4,2:2,1,1", 1, 200)
    assert pool.is_annealed and len(members) > 50
    for values, vector in zip(members, pool.vectors, strict=True):
        assert sums(values) == sums(parent)
        assert vector_of(values, equations, pool) == tuple(vector)


def test_a_structure_whose_first_stage_is_empty_is_given_up(cli):
    outcome = cli("solve 188 --structure Z4xZ11:1,3:4,1 --sampler tabu --decompose match")
    assert outcome.code == 1
    assert "Nothing was left to try" in outcome.err


@pytest.mark.parametrize("order", [428, 668])
def test_the_bare_command(cli, order, tmp_path):
    outcome = cli(f"solve {order} --json --out h.txt")
    record = outcome.record
    width = len(record["border"]["corner"])
    assert outcome.err.startswith("neal cannot be expected")
    assert (record["sampler"], record["formulation"], record["decompose"]) == ("tabu", "bordered", "match")
    assert record["stages"][-1]["name"] == "whole blocks"
    assert record["matrix"][width][width:].startswith(record["sequences"]["A"])
    assert np.array_equal(
        from_signs(record["matrix"])[:width, :width], from_signs(record["border"]["corner"])
    )
    check = [
        sys.executable,
        Path(__file__).parents[3] / "examples" / "check_with_numpy.py",
        tmp_path / "h.txt",
    ]
    assert subprocess.run(check, capture_output=True, text=True).stdout == f"Hadamard, of order {order}\n"
    assert hadqubo.solve(order, seed=record["seed"]).to_dict()["matrix"] == record["matrix"]
    assert hadqubo.solve(order, seed=record["seed"] + 1).to_dict()["sequences"] != record["sequences"]
    assert hadqubo.Result.from_dict(record).to_dict() == record


def test_a_named_sampler_is_never_replaced():
    assert hadqubo.solve(668, sampler="neal", time_limit=0.2).sampler == "neal"


def test_with_credentials_no_qpu_time_is_bought(cli, monkeypatch):
    monkeypatch.setenv("DWAVE_API_TOKEN", "made-up")
    monkeypatch.setenv("DWAVE_API_ENDPOINT", "http://127.0.0.1:1/")
    outcome = cli("solve 428")
    assert outcome.code == 0
    assert "no QPU time is bought" in outcome.err


def test_the_search_needs_no_table(cli):
    assert_hadamard(cli("solve 428 --structure derived --sampler tabu --seed 1").out, 428)
    assert any(len(each.multipliers) > 1 for each in derived_structures(668))
    assert cli("structures 428 --json").record["structures"][0]["is_known_good"]


def test_another_solvers_blocks_get_their_border_from_decode(cli, tmp_path):
    name = SMALL[1]
    assert cli(f"model 60 --structure {name} --out m.lp").code == 0
    problem = hadqubo.formulate(60, "bordered", structure=name)
    best = hadqubo.TabuSampler().sample_problem(problem, num_reads=20, seed=1).first.sample
    (tmp_path / "s.txt").write_text("".join(f"{label} {value}\n" for label, value in best.items()))
    assert_hadamard(cli("decode m.lp s.txt").out, 60)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Z2xZ5", "three parts"),
        ("Z2xF6:1,1:2,1", "not a ring"),
        ("Z2xZ5:1,5:2,1", "not a unit"),
        ("Z2xZ5:1:2,1", "each of the 2 rings"),
        ("Z2xZ5:1,1:1,5", "1, 2, 4 or 6"),
        ("Z2xZ7:1,1:2,1", "gives order 60"),
        ("Z99999:1:1", "too large"),
    ],
)
def test_a_bad_structure_is_refused(cli, name, cause):
    outcome = cli(f"solve 44 --structure {name}")
    assert outcome.code == 2
    assert cause in outcome.err


def test_a_stored_model_of_format_2_decodes(cli, tmp_path):
    samples = hadqubo.TabuSampler().sample_problem(
        hadqubo.formulate(20, "bordered", structure="Z4:1:2"), num_reads=20, seed=1
    )
    (tmp_path / "s.txt").write_text(
        "".join(f"{label} {value}\n" for label, value in samples.first.sample.items())
    )
    assert_hadamard(cli(f"decode {Path(__file__).parent / 'stored' / 'format-2-model.json'} s.txt").out, 20)
