import numpy as np
import pytest
from hypothesis import given

from hadqubo.common.errors import InputError
from hadqubo.model.forms import NO_FORMS, inner
from hadqubo.model.symbols import spin_symbols, substitute
from hadqubo.model.system import Group, ResidualSystem
from tests.model.cases import seeds


@given(seeds)
def test_forms_agree_with_arithmetic_on_the_values(seed):
    rng = np.random.default_rng(seed)
    left, right = rng.integers(-6, 7, (2, 3, 8))  # zeros, constants and five spins, of either sign
    spins = rng.choice([-1, 1], 5)
    products = (substitute(left, spins) * substitute(right, spins)).sum(axis=1)
    forms = inner(left, right)
    assert forms.evaluate(spins).tolist() == products.tolist()
    assert (forms + 2 * forms).evaluate(spins).tolist() == (3 * products).tolist()
    assert forms.then(-1 * forms).evaluate(spins).tolist() == [*products, *-products]
    symbols = rng.integers(1, 7, 5) * rng.choice([-1, 1], 5)
    substituted = forms.substitute(symbols).evaluate(spins)
    assert substituted.tolist() == forms.evaluate(substitute(symbols, spins)).tolist()


def test_terms_that_cancel_leave_nothing():
    x = spin_symbols(2, 3)
    assert (inner(x, x[::-1]) + inner(-x, x[::-1])).without_zeros().count == 0


def test_a_balance_is_twice_the_surplus_of_ones():
    system = ResidualSystem(
        "abcde", NO_FORMS, groups=[Group(np.array([0, 2, 4]), 1), Group(np.array([1]), 1)]
    )
    assert system.balances.evaluate(np.array([1, -1, 1, 1, 1])).tolist() == [4, -2]


@pytest.mark.parametrize(
    ("groups", "message"),
    [([([0, 1], 1), ([1, 2], 1)], "overlap.*'b'"), ([([0, 1], 3)], "exactly 3"), ([([0], -1)], "exactly -1")],
)
def test_impossible_groups_are_refused(groups, message):
    with pytest.raises(InputError, match=message):
        ResidualSystem("abc", NO_FORMS, groups=[Group(np.array(members), ones) for members, ones in groups])
