import math

import pytest

from hadqubo.common.checks import listed, one_of, positive_number, whole_number
from hadqubo.common.errors import InputError

PAST_FLOATS = 10**400


def test_bounds_are_inclusive():
    assert whole_number("n", 3, least=3, most=3) == 3
    assert whole_number("n", -3, least=None) == -3
    with pytest.raises(InputError, match="n must be at most 3, not 4"):
        whole_number("n", 4, most=3)


@pytest.mark.parametrize(
    "value", [0, -0.5, math.nan, math.inf, True, "1", None, PAST_FLOATS], ids=lambda v: f"{v!r:.9}"
)
def test_what_is_not_a_positive_number(value):
    with pytest.raises(InputError, match="the limit must be"):
        positive_number("the limit", value)


def test_infinity_can_be_allowed():
    assert positive_number("the limit", math.inf, allow_infinite=True) == math.inf


def test_an_unknown_choice_gets_the_closest_and_the_list():
    assert one_of("sampler", "neal", ["neal", "sqa"]) == "neal"
    with pytest.raises(InputError, match=r"'nael' \(did you mean 'neal'\?\); choose from neal, sqa"):
        one_of("sampler", "nael", ["neal", "sqa"])


def test_listed():
    assert (listed([4]), listed([4, 8], "or")) == ("4", "4 or 8")
