from itertools import count, product, takewhile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hadqubo.common.stop import Stop
from hadqubo.search.methods.match import join
from hadqubo.search.methods.match.join import Join, VectorList, join_directly


@st.composite
def instances(draw, fewest_lists=2):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    rows = draw(st.integers(1, 7))
    images = np.array([np.roll(np.arange(rows), shift) for shift in range(draw(st.integers(1, 2)))])
    distinct = [
        VectorList(rng.integers(-3, 4, (rng.integers(1, 9), rows), np.int16), images) for _ in range(4)
    ]
    return [
        distinct[draw(st.integers(0, 3))] for _ in range(draw(st.integers(fewest_lists, 4)))
    ], rng.integers(-2, 3, rows)


def written_out(listed):
    return np.array([vector[image] for vector, image in product(listed.vectors, listed.images)])


def has_match(lists, target):
    totals = np.zeros((1, len(target)), int)
    for listed in lists:
        totals = (totals[:, None] + written_out(listed)).reshape(-1, len(target))
    return bool((totals == target).all(axis=1).any())


def assert_add_up(matches, lists, target):
    for match in matches:
        assert (
            sum(written_out(listed)[entry] for listed, entry in zip(lists, match, strict=True)) == target
        ).all()


def every_round(lists, target):
    joined = Join(lists, target, 1, Stop())
    return [
        match
        for done in takewhile(bool, (joined.run(number, 4) for number in count()))
        for match in done.matches
    ]


@pytest.mark.parametrize("fewest_pairs", [1, 2**16])
@settings(max_examples=150)
@given(instances())
def test_all_rounds_find_a_match_exactly_when_brute_force_does(fewest_pairs, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(join, "_FEWEST_PAIRS", fewest_pairs)  # 1 makes many rounds of even these lists
        patch.setattr(join, "PAIRS_PER_ENTRY", 1)
        matches = every_round(*instance)
    assert bool(matches) == has_match(*instance)
    assert_add_up(matches, *instance)


@settings(max_examples=100)
@given(instances(fewest_lists=4))
def test_so_does_the_direct_join(instance):
    lists, target = instance
    matches = join_directly(list(map(written_out, lists)), target, np.random.default_rng(0))
    assert bool(len(matches)) == has_match(lists, target)
    assert_add_up(matches, lists, target)


@given(instances())
def test_colliding_hashes_give_no_false_match(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(join, "hash_coefficients", lambda rows, rng: np.zeros(rows, np.int64))
        assert_add_up(every_round(*instance), *instance)


def test_one_planted_match_is_found_among_many_batches():
    rng = np.random.default_rng(0)
    lists = [VectorList(rng.integers(-2, 3, (900, 30), np.int16), np.arange(30)[None]) for _ in range(4)]
    target = sum(listed.vectors[entry] for listed, entry in zip(lists, (5, 899, 0, 417), strict=True))
    assert [match.tolist() for match in every_round(lists, target)] == [[5, 899, 0, 417]]


def test_a_stop_ends_a_join_between_its_sort_and_its_rounds():
    stop = Stop()
    joined = Join([VectorList(np.zeros((3, 2), np.int16), np.arange(2)[None])] * 4, np.zeros(2), 1, stop)
    assert len(joined.run(0).matches)
    stop.set()
    assert joined.run(0) is None
