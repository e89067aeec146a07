"""Large weights give the right values or a refusal. The expected values are Python's own integers."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.model.difficulty import rarity
from hadqubo.model.forms import collect
from hadqubo.model.small_qubos import local_model
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import ResidualSystem
from tests.model.weighted import linear_forms, problem_of

UP = np.ones(2, np.int8)


@pytest.mark.parametrize("weight", [2**31, 2**32, 3**25, 2**51])
def test_energies_do_not_wrap(weight):
    system = ResidualSystem("ab", linear_forms([[0, weight, weight]]))
    energies = system.energies(np.array([[1, 1], [1, -1]]))
    assert energies.tolist() == [float((2 * weight) ** 2), 0]


def test_a_large_unit_does_not_wrap():
    system = ResidualSystem("ab", linear_forms([[0, 2**32, 2**32]]), unit=np.int64(2**33))
    assert system.energy(UP) == 1


@pytest.mark.parametrize("factor", [2**32, 2**48])
def test_rarity_does_not_depend_on_a_common_factor(factor):
    forms = linear_forms([[0, *[1] * 8]])
    expected = math.log2(math.sqrt(2 * math.pi * 8) / 2)
    assert rarity(ResidualSystem("abcdefgh", factor * forms)) == pytest.approx(expected)


@pytest.mark.parametrize("dtype", [np.int8, np.int32, np.uint32])
def test_weights_of_a_narrow_type_are_widened(dtype):
    weight = int(np.iinfo(dtype).max)
    forms = replace(linear_forms([[0, 1, 1]]), weight=np.array([weight, weight], dtype))
    assert (4 * forms).evaluate(UP).tolist() == [8 * weight]
    assert ResidualSystem("ab", forms).flips.changes(UP).tolist() == [-2 * weight] * 2


@pytest.mark.parametrize("weight", [2**40, np.array([-(2**31)], np.int32)])
def test_collect_negates_in_64_bits(weight):
    spin = np.array([FIRST_SPIN], np.int32)
    forms = collect(1, np.array([0]), -spin, spin + 1, weight)
    assert forms.evaluate(UP).tolist() == [-np.asarray(weight).item()]


def repeated_term(count, weight):
    return collect(1, np.zeros(count, int), np.full(count, ONE), np.full(count, FIRST_SPIN), weight)


def test_the_largest_form_is_exact():
    forms = linear_forms([[0, 2**52, 2**52 - 1]])
    assert forms.evaluate(UP).tolist() == [2**53 - 1]
    assert ResidualSystem("ab", forms).flips.changes(UP).tolist() == [-(2**53), 2 - 2**53]


@pytest.mark.parametrize(
    "make",
    [
        lambda: linear_forms([[0, 2**52, 2**52]]),
        lambda: repeated_term(4096, 2**52),  # the sum wraps to exactly 0
        lambda: repeated_term(1, -(2**63)),
        lambda: repeated_term(1, 2**63),
        lambda: repeated_term(1, 10**400),
        lambda: 2**32 * repeated_term(1, 2**32),
        lambda: 10**400 * repeated_term(1, 1),
        lambda: repeated_term(1, 2**52) + repeated_term(1, 2**52),
        lambda: replace(repeated_term(1, 1), weight=np.array([2**62])),
    ],
)
def test_forms_past_the_limit_are_refused(make):
    with pytest.raises(TooLargeError, match=r"weights.*2\^53"):
        make()


@pytest.mark.parametrize("weight", [0.5, math.nan])
def test_a_fraction_is_not_rounded_away(weight):
    with pytest.raises(InputError, match="whole numbers"):
        repeated_term(1, weight)


def test_terms_that_cannot_be_numbered_are_refused():
    with pytest.raises(TooLargeError, match=r"2\^63"):
        collect(2**22, np.array([2**22 - 1]), np.array([ONE]), np.array([2**22]), 1)


def test_a_local_model_has_the_true_energies():
    system = ResidualSystem("ab", linear_forms([[0, 2**40, 2**41]]))
    bqm = local_model(system, UP, 2, np.random.default_rng(0)).bqm
    for a, b in product((0, 1), repeat=2):
        assert bqm.energy({0: a, 1: b}) == float((2**40 * (1 - 2 * a) + 2**41 * (1 - 2 * b)) ** 2)


@pytest.mark.parametrize("method", ["to_bqm", "to_cqm", "to_polynomial"])
@pytest.mark.parametrize("part", ["residuals", "guides"])
def test_a_model_that_would_round_a_defect_away_is_refused(method, part):
    system = ResidualSystem("abc", linear_forms([[0, 1, 1, 0]]))
    system = replace(system, **{part: linear_forms([[1, 2**32, 2**32, 1]])})
    with pytest.raises(TooLargeError, match=r"weights.*2\^46"):
        getattr(problem_of(system), method)()


def test_a_model_near_the_limit_is_exact():
    weight = 2**22 - 3
    bqm = problem_of(ResidualSystem("abc", linear_forms([[1, weight, weight, 1]]))).to_bqm()
    for a, b, c in product((-1, 1), repeat=3):
        assert bqm.energy({"a": max(a, 0), "b": max(b, 0), "c": max(c, 0)}) == (1 + weight * (a + b) + c) ** 2
