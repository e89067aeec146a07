import math

import numpy as np
import pytest

import hadqubo
from hadqubo.build import planner as planning
from hadqubo.build.planner import Planner
from hadqubo.build.searching import Searches
from hadqubo.constructions import registry, skew_doubling
from hadqubo.constructions.way import Ingredient, Kind, Way
from tests.truth import assert_hadamard, from_signs

SEARCHED_TO_320 = [92, 172, 188, 236, 268]


def searched(recipe):
    return [(part.kind, part.order) for part in recipe.walk() if part.origin == "found"]


@pytest.mark.parametrize("order", [1, 2, *range(4, 324, 4)])
def test_every_order_to_320(order):
    result = hadqubo.build(order, seed=1, time_limit=120)
    assert_hadamard(result.matrix, order)
    assert (result.sampler is not None) == bool(searched(result.recipe))
    assert (order in SEARCHED_TO_320) == (result.sampler is not None)
    assert result.found == (result.recipe.origin == "found")


@pytest.mark.parametrize("order", [596, 612, 756, 940, 988, 996, 1012, 1340, 1852])
def test_orders_that_need_the_later_theorems(order):
    assert_hadamard(hadqubo.build(order, seed=1).matrix, order)


@pytest.mark.parametrize("order", [1, 2, 4, 36, 52, 92, 184, 200, 756, 784])
def test_skew(order):
    result = hadqubo.build(order, skew=True, seed=1)
    assert_hadamard(result.matrix, order)
    assert np.array_equal(result.matrix + result.matrix.T, 2 * np.eye(order)) and result.skew


@pytest.mark.parametrize("order", [1, 2, 12, 92, 156, 184, 292, 732, 756, 932])
def test_symmetric(order):
    result = hadqubo.build(order, symmetric=True, seed=1)
    assert_hadamard(result.matrix, order)
    assert np.array_equal(result.matrix, result.matrix.T) and result.symmetric


def test_a_theorem_that_gives_a_wrong_matrix_is_caught(monkeypatch):
    sylvester_4 = np.kron([[1, 1], [1, -1]], [[1, 1], [1, -1]])
    monkeypatch.setitem(registry.THEOREMS, Kind.SKEW, [lambda _: iter([Way("wrong", lambda: sylvester_4)])])
    with pytest.raises(hadqubo.HadquboError, match="not skew"):
        hadqubo.build(4, skew=True)
    monkeypatch.setitem(
        registry.THEOREMS, Kind.HADAMARD, [lambda _: iter([Way("wrong", lambda: abs(sylvester_4))])]
    )
    with pytest.raises(hadqubo.HadquboError, match="exact check"):
        hadqubo.build(4)


@pytest.mark.parametrize(
    ("kind", "theorems", "count"),
    [
        (Kind.HADAMARD, registry.THEOREMS[Kind.HADAMARD][:4], 195),  # Sylvester, Kronecker and Paley
        (Kind.SKEW, [registry.THEOREMS[Kind.SKEW][0], skew_doubling.ways], 145),
        (Kind.SKEW, registry.THEOREMS[Kind.SKEW], 178),
    ],
)
def test_algebra_alone_gives_the_known_share_of_orders_to_1000(monkeypatch, kind, theorems, count):
    monkeypatch.setattr(planning, "can_be_searched", lambda _: False)
    monkeypatch.setitem(registry.THEOREMS, kind, theorems)
    assert (
        sum(Planner(60).cheapest(Ingredient(kind, order)) is not None for order in range(4, 1001, 4)) == count
    )


@pytest.mark.parametrize(("order", "keywords"), [(92, {}), (1892, {}), (732, {"symmetric": True})])
def test_the_reported_seed_replays_every_search(order, keywords):
    first = hadqubo.build(order, workers=2, **keywords)
    again = hadqubo.build(order, seed=first.seed, **keywords)
    assert first.replays and np.array_equal(first.matrix, again.matrix)


def test_the_recipe_says_what_was_searched_and_survives_a_record(cli):
    outcome = cli("build 1012 --seed 1 --json")
    recipe = hadqubo.Result.from_dict(outcome.record).recipe
    assert searched(recipe) == [(Kind.T_MATRICES, 23)]
    assert str(recipe) in outcome.err
    assert "  T-matrices of order 23: found by search (tabu" in outcome.err
    assert cli("build 1012 --plan --json").record["recipe"]["parts"][0]["origin"] == "search"


@pytest.mark.parametrize(
    ("order", "factors"), [(1200, [60, 20]), (3584, [28, 128]), (18944, [148, 128]), (2**21, [1024, 1024, 2])]
)
def test_factors_are_small_and_come_without_their_product(order, factors):
    result = hadqubo.build(order)
    assert [factor.order for factor in result.factors] == factors
    assert math.prod(factors) == order
    for factor in result.factors:
        assert_hadamard(factor.matrix, factor.order)
    assert "matrices" not in vars(result)


def test_the_command_says_where_each_factor_came_from(cli):
    record = cli("build 376 --seed 1 --json").record
    assert (record["status"], record["found"], record["sampler"]) == ("constructed", False, "tabu")
    assert [(each["order"], each["origin"]) for each in record["factors"]] == [
        (188, "found"),
        (2, "constructed"),
    ]
    assert np.array_equal(
        np.kron(*(from_signs(each["matrix"]) for each in record["factors"])), from_signs(record["matrix"])
    )
    assert cli("build 376 --seed 1 --factors --out f.txt").code == 0
    assert [len(matrix) for matrix in hadqubo.read_matrices("f.txt")] == [188, 2]


def test_a_plan_searches_for_nothing(cli):
    outcome = cli("build 376 --plan")
    assert outcome.out.startswith("376 = 188 x 2\n188: to be searched for")
    assert "Searching" not in outcome.err


def test_an_ingredient_that_is_not_found_gives_way_to_another_recipe(monkeypatch):
    find = Searches.find
    asked = []

    def fails_at_first(self, wanted, patience):
        asked.append(wanted)
        return find(self, wanted, patience) if len(asked) > 1 else None

    monkeypatch.setattr(Searches, "find", fails_at_first)
    result = hadqubo.build(92, seed=1)
    assert_hadamard(result.matrix, 92)
    assert searched(result.recipe) == asked[1:] != asked[:1]


def test_a_search_that_runs_out_of_time_names_the_nearest_orders(cli):
    outcome = cli("build 92 --sampler random --seed 1 --time-limit 0.01")
    assert (outcome.code, outcome.out) == (1, "")
    assert "88 and 96" in outcome.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("3004", "3000 and 3008"),
        ("3004", "none is known to anyone (source: "),
        ("668 --skew --time-limit 0.1", "none is known to anyone (source: Cati"),
        ("1948 --time-limit 0.1", "only hadqubo cannot make it"),
        ("8 --skew --symmetric", "both skew and symmetric"),
        ("32768 --skew", "too large"),
        ("18944", "--factors"),
        ("30", "28 and 32"),
        ("4000000000000000", "too large"),
        ("92 --sampler qpu", "this machine alone"),
        ("24 --factors --out f.png", "one matrix"),
        ("376 --factors --out f.npy", "one shape"),
        ("28 --plan --out plan.txt", "nothing for --out"),
    ],
)
def test_refusals(cli, line, cause):
    outcome = cli(f"build {line}")
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err


def test_build_never_uses_leap(monkeypatch):
    monkeypatch.setenv("DWAVE_API_TOKEN", "made-up")
    monkeypatch.setenv("DWAVE_API_ENDPOINT", "http://127.0.0.1:1/")
    assert hadqubo.build(92, sampler="auto").sampler == "tabu"


@pytest.mark.parametrize("order", [412, 668, 764])
def test_the_match_gives_the_factors_that_no_construction_does(order):
    assert_hadamard(hadqubo.build(order, seed=1).matrix, order)


def test_the_order_that_rotates_a_large_network_needs_no_search():
    result = hadqubo.build(13696)
    assert [factor.order for factor in result.factors] == [856, 16] and result.sampler is None


def test_a_failed_build_gets_no_advice_about_its_ingredient():
    result = hadqubo.build(376, sampler="random", seed=1, time_limit=0.001)
    assert result.status == "not-found" and hadqubo.advise(result) == []
