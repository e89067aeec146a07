import threading

import dimod
import neal
import numpy as np
import pytest

import hadqubo
from hadqubo.common.errors import SamplerError
from tests.truth import assert_hadamard

WHOLE = {"formulation": "spin-vectors", "decompose": "none"}


@pytest.mark.parametrize(
    ("sampler", "order"),
    [
        ("neal", 8),
        ("pair-exchange", 20),
        ("dwave-tabu", 4),
        ("sqa", 4),
        ("openjij", 4),
        ("random", 4),
        ("dimod:ExactSolver", 4),
    ],
)
def test_every_sampler_finds_a_matrix_and_its_seed_replays_it(sampler, order):
    first = hadqubo.solve(order, sampler=sampler, **WHOLE)
    again, third = (hadqubo.solve(order, sampler=sampler, seed=first.seed, **WHOLE) for _ in range(2))
    assert_hadamard(first.matrix, order)
    assert first.sampler == sampler
    assert first.matrix.dtype == np.int_
    assert np.array_equal(first.matrix, again.matrix)
    assert (third.sampler_calls, third.iterations) == (again.sampler_calls, again.iterations)


def test_a_sampler_object_is_reported_by_its_name():
    assert hadqubo.solve(4, sampler=neal.SimulatedAnnealingSampler(), seed=1).sampler == "neal"


def test_every_json_field_is_an_attribute():
    result = hadqubo.solve(4, seed=1)
    for name, value in result.to_dict().items():
        assert getattr(result, name) is not None or value is None


class Stuck:
    def __init__(self):
        self.release = threading.Event()

    def sample(self, bqm):
        self.release.wait(60)
        return dimod.ExactSolver().sample(bqm)


def test_the_time_limit_ends_a_sampler_that_never_returns():
    sampler = Stuck()
    result = hadqubo.solve(4, sampler=sampler, time_limit=0.2, **WHOLE)
    sampler.release.set()
    assert (result.status, result.matrix, result.sampler_calls) == ("not-found", None, 0)


def test_a_sampler_that_raises_is_named():
    class Broken:
        def sample(self, bqm):
            raise RuntimeError("out of qubits")

    with pytest.raises(SamplerError, match=r"Broken failed.*out of qubits"):
        hadqubo.solve(4, sampler=Broken())


def test_ctrl_c_carries_the_result_so_far():
    def interrupt(so_far):
        if so_far.best_energy is not None:
            raise KeyboardInterrupt

    with pytest.raises(hadqubo.Interrupted) as caught:
        hadqubo.solve(16, sampler="random", progress=interrupt, **WHOLE)
    assert caught.value.result.status == "interrupted"
    assert caught.value.result.best_energy > 0


def test_a_misspelt_keyword_is_named():
    with pytest.raises(hadqubo.InputError, match="did you mean 'time_limit'"):
        hadqubo.solve(12, timelimit=2)


def test_a_search_with_nothing_to_choose_says_so(cli):
    outcome = cli("solve 1 --count 2")
    assert (outcome.code, outcome.out) == (1, "+\n")
    assert "No entry was left to choose" in outcome.err
