"""Each theorem against the definition of what it gives, and against a naive statement of its conditions."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import circulant

from hadqubo.constructions import (
    cooper_wallis,
    golay,
    kronecker,
    kumar,
    miyamoto_4q,
    miyamoto_8q,
    miyamoto_propus,
    miyamoto_williamson,
    paley_1,
    paley_2,
    paley_product,
    seberry_yamada,
    skew_doubling,
    skew_product,
    sylvester,
    szekeres,
    turyn_williamson,
    yamada,
)
from hadqubo.constructions.registry import THEOREMS, ways_to
from hadqubo.constructions.way import Kind

LIMIT = 4000
PRIMES = [p for p in range(2, 2 * LIMIT) if all(p % divisor for divisor in range(2, int(p**0.5) + 1))]
POWERS = {p**k: (p, k) for p in PRIMES for k in range(1, 13) if p**k < 2 * LIMIT}
ONE_MOD_4 = {q for q in POWERS if q % 4 == 1}
THREE_MOD_4 = {q for q in POWERS if q % 4 == 3}
FOURS = range(4, LIMIT, 4)

# The theorem, what it gives, the orders at which it applies, and a large one whose needs algebra can meet.
CASES = {
    "sylvester": (sylvester.ways, Kind.SYMMETRIC, {2**k for k in range(11)}, 1024),
    "kronecker": (kronecker.ways, Kind.HADAMARD, {4, *range(8, LIMIT, 8)}, 1200),
    "paley_1": (paley_1.ways, Kind.SKEW, {q + 1 for q in THREE_MOD_4}, 1332),
    "paley_1_symmetric": (paley_1.symmetric_ways, Kind.SYMMETRIC, {q + 1 for q in THREE_MOD_4}, 2188),
    "paley_2": (paley_2.ways, Kind.SYMMETRIC, {2 * q + 2 for q in ONE_MOD_4}, 1460),
    "miyamoto_4q": (miyamoto_4q.ways, Kind.HADAMARD, {4 * q for q in ONE_MOD_4}, 1444),
    "miyamoto_8q": (miyamoto_8q.ways, Kind.HADAMARD, {8 * q for q in THREE_MOD_4}, 1336),
    "cooper_wallis": (cooper_wallis.ways, Kind.HADAMARD, set(FOURS), 1476),
    "golay": (golay.ways, Kind.T_MATRICES, {1, *(2**k + 1 for k in range(12))}, 257),
    "turyn_williamson": (
        turyn_williamson.ways,
        Kind.WILLIAMSON,
        {1, *((q + 1) // 2 for q in ONE_MOD_4)},
        313,
    ),
    "miyamoto_williamson": (
        miyamoto_williamson.ways,
        Kind.WILLIAMSON,
        {q for q in ONE_MOD_4 if q % 8 == 1 or (q - 3) // 2 in ONE_MOD_4},
        289,
    ),
    "seberry_yamada": (
        seberry_yamada.ways,
        Kind.WILLIAMSON,
        {2 * m + 1 for m in ONE_MOD_4 if 2 * m - 1 in POWERS},
        243,
    ),
    "yamada": (
        yamada.ways,
        Kind.SYMMETRIC,
        {4 * q + 8 for q in ONE_MOD_4 if q % 8 == 5 or (q + 1) // 2 in POWERS},
        1692,
    ),
    "skew_doubling": (skew_doubling.ways, Kind.SKEW, {1, 2, 4, *range(8, LIMIT, 8)}, 1000),
    "szekeres": (
        szekeres.ways,
        Kind.SKEW,
        {2 * q + 2 for q, (p, k) in POWERS.items() if q % 8 == 5 or (p % 8 == 5 and k % 4 == 2)},
        1684,
    ),
    "skew_product": (skew_product.ways, Kind.SKEW, {h * (q + 1) for h in FOURS for q in THREE_MOD_4}, 784),
    "kumar": (kumar.ways, Kind.SKEW, {3 * q + 3 for q in THREE_MOD_4}, 1032),
    "miyamoto_propus": (miyamoto_propus.ways, Kind.SYMMETRIC, {4 * q for q in POWERS if q % 8 == 1}, 1156),
    "paley_product": (paley_product.ways, Kind.SYMMETRIC, {q * (q + 1) for q in THREE_MOD_4}, 756),
}


def made(way):
    """By the first theorems that meet its needs, or None if algebra alone cannot."""
    parts = []
    for need in way.needs:
        attempts = (made(each) for each in ways_to(need))
        parts.append(next((each for each in attempts if each is not None), None))
        if parts[-1] is None:
            return None
    return way.make(*parts)


def assert_is(kind, order, array):
    assert array.dtype == np.int8
    array = array.astype(float)
    one = np.eye(order)
    if kind is Kind.T_MATRICES:
        assert (np.abs(array).sum(axis=0) == 1).all()
        assert np.array_equal(sum(circulant(row) @ circulant(row).T for row in array), order * one)
        return
    assert (np.abs(array) == 1).all()
    if kind is Kind.WILLIAMSON:
        assert np.array_equal(sum(x @ x.T for x in array), 4 * order * one)
        assert all(np.array_equal(x @ y.T, y @ x.T) for x, y in itertools.combinations(array, 2))
        return
    assert np.array_equal(array @ array.T, order * one)
    assert kind is not Kind.SKEW or np.array_equal(array + array.T, 2 * one)
    assert kind is not Kind.SYMMETRIC or np.array_equal(array, array.T)


@pytest.mark.parametrize("name", CASES)
def test_the_smallest_orders_and_a_large_one(name):
    ways, kind, orders, large = CASES[name]
    smallest = sorted(orders)[:8]
    built = set()
    for order in [*smallest, large]:
        for array in map(made, ways(order)):
            if array is not None:
                assert_is(kind, order, array)
                built.add(order)
    assert large in built and len(built) > 3


@pytest.mark.parametrize("name", CASES)
@settings(max_examples=60)
@given(data=st.data())
def test_a_theorem_applies_exactly_when_its_conditions_hold(name, data):
    ways, _, orders, _ = CASES[name]
    holds = data.draw(st.sampled_from(sorted(order for order in orders if order < LIMIT - 8)))
    for order in [data.draw(st.integers(1, LIMIT - 1)), *range(max(1, holds - 8), holds + 9)]:
        assert any(ways(order)) == (order in orders)


def test_every_registered_theorem_has_a_case_of_a_kind_that_serves():
    kind_of = {ways: kind for ways, kind, _, _ in CASES.values()}
    for kind, theorems in THEOREMS.items():
        serving = {kind, Kind.SKEW, Kind.SYMMETRIC} if kind is Kind.HADAMARD else {kind}
        assert all(kind_of[theorem] in serving for theorem in theorems if not hasattr(theorem, "func"))


@pytest.mark.parametrize("order", [856, 1528])
def test_order_8q_from_the_lines_of_a_plane_needs_nothing(order):
    (way,) = (way for way in miyamoto_8q.ways(order) if not way.needs)
    assert_is(Kind.HADAMARD, order, way.make())
