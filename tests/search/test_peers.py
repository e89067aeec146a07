import itertools
import sys
import time

import dimod
import numpy as np
import pytest

import hadqubo
from hadqubo import modeling
from hadqubo.model.spin_polynomial import spin_polynomial
from hadqubo.search.methods.whole import Whole
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.catalogue import adapter_for
from hadqubo.search.sampling.seeded import SeededSampler
from tests.truth import assert_hadamard

openjij = pytest.importorskip("openjij")
pytest.importorskip("ortools")

PEERS = ["openjij-hubo", "cp-sat"]
SMALL = [(4, "spin-vectors"), (12, "goethals-seidel"), (20, "williamson"), (20, "turyn")]


def all_states(system):
    return np.array(list(itertools.product([-1, 1], repeat=system.num_spins)))


def attempts(sampler, order, method=None):
    request = Request(order=order, formulation="spin-vectors", sampler=sampler, decompose=method or Whole())
    adapter = adapter_for(request)
    candidate = make_plan(request, adapter)[0]
    return candidate.method.attempts(candidate.task, SeededSampler(adapter, 1))


def matrices(made):
    return [claim.matrix for claims in made.claims for claim in claims]


@pytest.mark.parametrize("case", SMALL)
def test_the_polynomial_is_the_sum_of_the_squared_forms(case):
    system = hadqubo.formulate(*case).system
    states = all_states(system)
    polynomial = spin_polynomial(system, {"orthogonality": 2, "balance": 3, "guide": 5}).to_dimod()
    parts = [(2 / system.unit**2, system.residuals), (3 / 4, system.balances), (5 / 4, system.guides)]
    expected = sum(weight * (forms.evaluate(states) ** 2).sum(axis=1) for weight, forms in parts)
    assert np.array_equal(polynomial.energies((states, range(system.num_spins))), expected)
    assert np.array_equal(expected == 0, system.energies(states) == 0)


@pytest.mark.parametrize("sampler", PEERS)
@pytest.mark.parametrize(
    ("order", "formulation"), [(2, "auto"), (12, "auto"), (4, "williamson"), (36, "auto")]
)
def test_a_peer_finds_a_matrix_and_its_seed_replays_it(sampler, order, formulation):
    first = hadqubo.solve(order, formulation=formulation, sampler=sampler, workers=2)
    again = hadqubo.solve(order, formulation=formulation, sampler=sampler, seed=first.seed)
    assert_hadamard(first.matrix, order)
    assert (first.sampler, first.decompose, first.replays) == (sampler, "none", True)
    assert np.array_equal(first.matrix, again.matrix)


@pytest.mark.parametrize("sampler", PEERS)
def test_a_peer_completes_a_matrix(sampler):
    known = hadqubo.build(12).matrix.copy()
    known[:, 7:] = 0
    result = hadqubo.complete(known, sampler=sampler, seed=1)
    assert_hadamard(result.matrix, 12)
    assert np.array_equal(result.matrix[:, :7], known[:, :7])


@pytest.mark.parametrize("sampler", PEERS)
def test_a_peer_solves_an_array_of_the_users(sampler):
    (a,) = modeling.sequences(A=4)
    problem = modeling.problem("circulant", np.array([np.roll(a, shift) for shift in range(4)]))
    assert_hadamard(hadqubo.solve(problem, sampler=sampler, seed=1).matrix, 4)


@pytest.mark.parametrize("sampler", PEERS)
def test_a_peer_reaches_every_matrix_of_order_4(sampler):
    assert hadqubo.solve(4, sampler=sampler, count=6, seed=1, time_limit=10).found


@pytest.mark.parametrize("sampler", [dimod.ExactPolySolver(), "dimod:ExactPolySolver"])
def test_a_poly_sampler_gets_the_spins_alone(sampler):
    result = hadqubo.solve(12, formulation="williamson", sampler=sampler)
    assert_hadamard(result.matrix, 12)
    assert result.max_variables == hadqubo.formulate(12, "williamson").size.spins


def test_beta_scale_reaches_a_poly_sampler():
    class Recorder:
        def sample_poly(self, polynomial, beta_range):
            ranges.append(beta_range)

    ranges = []
    for scale in (1, 2):
        attempts(Recorder(), 8, Whole(beta_scale=scale))(1, 1)
    assert np.allclose(ranges[1], np.multiply(ranges[0], 2))


def test_the_reads_are_those_of_sample_hubo():
    polynomial = spin_polynomial(hadqubo.formulate(8).system, {})
    ours = adapter_for(Request(order=8, sampler="openjij-hubo")).sampler
    shared = {"num_reads": 5, "num_sweeps": 3, "seed": 7}
    states = ours.sample_compiled(
        ours.compile(polynomial), beta_range=(1, 2), interrupt_function=bool, **shared
    )
    theirs = openjij.SASampler().sample_hubo(polynomial.terms, "SPIN", beta_min=1, beta_max=2, **shared)
    assert states.tolist() == theirs.record.sample.tolist()


@pytest.mark.parametrize(("sampler", "count"), [("openjij-hubo", 10), ("cp-sat", 1)])
def test_attempts_are_independent_and_limited_by_their_effort(sampler, count):
    attempt = attempts(sampler, 12)
    assert len(attempt(10, 1).claims) == count
    assert not matrices(attempt(10, 1))
    found = [matrix.tobytes() for _ in range(3) for matrix in matrices(attempt(10, 300))]
    assert len(set(found)) == len(found) >= 3


@pytest.mark.parametrize("workers", [1, 2])
def test_a_proof_that_there_is_no_solution_ends_the_search(workers):
    options = {"formulation": "goethals-seidel", "multipliers": [2]}
    system = hadqubo.formulate(36, **options).system
    assert system.energies(all_states(system)).min() > 0
    result = hadqubo.solve(36, sampler="cp-sat", workers=workers, **options)
    assert result.is_exhausted
    assert not result.found


@pytest.mark.parametrize("sampler", PEERS)
def test_a_stopped_peer_returns(sampler):
    adapter = adapter_for(Request(order=28, sampler=sampler))
    system = hadqubo.formulate(164, "williamson").system  # far too hard for either
    compiled = adapter.sampler.compile(system if sampler == "cp-sat" else spin_polynomial(system, {}))
    endless = {"num_sweeps": 10**7}
    if sampler != "cp-sat":
        endless = {"num_sweeps": 10, "num_reads": 10**6, "beta_range": (1, 2)}
    deadline = time.monotonic() + 0.05
    states = adapter.sampler.sample_compiled(
        compiled, seed=1, interrupt_function=lambda: time.monotonic() > deadline, **endless
    )
    assert len(states) < endless.get("num_reads", 1)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"sampler": "cp-sat", "weights": {"guide": 1}}, "leave them out"),
        ({"sampler": "cp-sat", "decompose": "columns"}, "takes no BQM"),
        ({"sampler": "openjij-hubo", "parameters": {"updater": "quick"}}, "HEAT_BATH"),
        ({"sampler": "openjij-hubo", "parameters": {"num_sweeps": 10**7}}, "fewer sweeps"),
    ],
)
def test_settings_that_do_not_apply_are_refused(keywords, message):
    with pytest.raises(hadqubo.InputError, match=message):
        hadqubo.solve(8, **keywords)


@pytest.mark.parametrize(
    ("sampler", "ours", "theirs"),
    [("cp-sat", "cp_sat", "ortools.sat.python"), ("openjij-hubo", "hubo", "openjij")],
)
def test_a_missing_extra_is_named(sampler, ours, theirs, monkeypatch):
    monkeypatch.delitem(sys.modules, f"hadqubo.samplers.peers.{ours}", raising=False)
    monkeypatch.setitem(sys.modules, theirs, None)
    with pytest.raises(hadqubo.InputError, match=r"pip install '\.\[peers\]'"):
        hadqubo.solve(4, sampler=sampler)
