import math

import numpy as np
import pytest
from hadqubo.build.recipe import outlook, recipe
from hadqubo.constructions.classical import construction

import hadqubo
from hadqubo.build import assemble as building
from hadqubo.build import recipe as recipes
from hadqubo.search.result import Factor
from tests.truth import assert_hadamard, from_signs

NOT_CLASSICAL = [92, 116, 156, 172, 184, 188, 232, 236, 260, 268, 292]
NEEDS_A_LONG_SEARCH = pytest.param(236, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    "order", [1, 2, *(order for order in range(4, 324, 4) if order != 236), NEEDS_A_LONG_SEARCH]
)
def test_every_order_to_320(order):
    result = hadqubo.build(order, seed=1, time_limit=120)
    assert_hadamard(result.matrix, order)
    assert any(factor.origin == "found" for factor in result.factors) == (order in NOT_CLASSICAL)
    assert result.found == (result.status == "found") == (order in NOT_CLASSICAL and order % 8 == 4)


@pytest.mark.parametrize("order", [28, 52, 100, 244, 340, 344, 580, 724, 1252, 1332, 1460, 2188])
def test_paley_over_prime_powers(order):
    assert_hadamard(construction(order).make(), order)


def test_constructions_give_the_published_share_of_orders_to_1000(monkeypatch):
    monkeypatch.setattr(recipes, "outlook", lambda *_: None)
    assert sum(recipe(order, 60) is not None for order in range(4, 1001, 4)) == 195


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
    record = cli("build 184 --seed 1 --json").record
    assert (record["status"], record["found"], record["sampler"]) == ("constructed", False, "tabu")
    assert [(each["order"], each["origin"]) for each in record["factors"]] == [
        (92, "found"),
        (2, "constructed"),
    ]
    assert np.array_equal(
        np.kron(*(from_signs(each["matrix"]) for each in record["factors"])), from_signs(record["matrix"])
    )
    assert cli("build 184 --seed 1 --factors --out f.txt").code == 0
    assert [len(matrix) for matrix in hadqubo.read_matrices("f.txt")] == [92, 2]


def test_a_plan_searches_for_nothing(cli):
    outcome = cli("build 472 --plan")
    assert outcome.out.startswith("472 = 236 x 2\n236: to be searched for")
    assert "Searching" not in outcome.err


def test_a_factor_that_is_not_found_gives_way_to_another_recipe(monkeypatch):
    monkeypatch.setattr(building, "required_recipe", lambda *_: [Factor(3004, "search", "")])
    monkeypatch.setattr(recipes.Outlook, "patience", 1)
    monkeypatch.setattr(building, "outlook", lambda _, limit: outlook(92, limit))
    result = hadqubo.build(24, seed=1)
    assert_hadamard(result.matrix, 24)
    assert len(result.tried) == 1 and result.sampler_calls <= 1


def test_a_search_that_runs_out_of_time_names_the_nearest_orders(cli):
    outcome = cli("build 92 --sampler random --seed 1 --time-limit 0.01")
    assert (outcome.code, outcome.out) == (1, "")
    assert "88 and 96" in outcome.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("3004", "3000 and 3008"),
        ("18944", "--factors"),
        ("30", "28 and 32"),
        ("4000000000000000", "too large"),
        ("92 --sampler qpu", "this machine alone"),
        ("24 --factors --out f.png", "one matrix"),
        ("184 --factors --out f.npy", "one shape"),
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


def test_a_large_order_has_a_lifted_factor():
    assert [factor.order for factor in hadqubo.build(13696, seed=1).factors] == [428, 32]
