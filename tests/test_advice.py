"""Failing requests of different kinds. The advice is then followed, as it is printed."""

import re

import numpy as np
import pytest

import hadqubo
from hadqubo import modeling
from tests.truth import assert_hadamard

BRIEFLY = "--seed 1 --time-limit 0.001"


def commands(outcome):
    assert outcome.code == 1
    return re.findall(r"`hadqubo ([^`]*)`", outcome.err)


@pytest.mark.parametrize(
    ("request_", "first"),
    [
        ("236 --sampler neal", "solve 236 --sampler tabu"),
        ("668 --sampler random", "solve 668 --sampler tabu"),
        ("412 --sampler tabu", "solve 412 --sampler tabu"),
        (
            "32 --sampler random --formulation spin-vectors",
            "solve 32 --sampler tabu --formulation spin-vectors",
        ),
        ("92 --sampler tabu --formulation spin-vectors", "solve 92 --sampler tabu"),
        ("412 --sampler tabu --multipliers none", "solve 412 --sampler tabu"),
        ("412 --sampler random --multipliers 46", "solve 412 --sampler tabu --multipliers 46"),
        ("188 --skew --sampler random", "solve 188 --skew --sampler tabu"),
        ("92 --sampler random --count 3", "solve 92 --sampler tabu --count 3"),
        ("944 --sampler neal --formulation spin-vectors", "build 944"),
    ],
)
def test_the_advice_succeeds(cli, request_, first):
    advised = commands(cli(f"solve {request_} {BRIEFLY}"))
    assert advised[0] == first
    for command in advised:
        record = cli(f"{command} --seed 1 --json").record
        assert_hadamard(record["matrix"], record["order"])
        assert record["skew"] == ("--skew" in request_)


def test_an_order_that_algebra_gives_is_pointed_to_build(cli):
    assert "build 200" in commands(cli(f"solve 200 --sampler random {BRIEFLY}"))


def test_a_spent_budget_gets_a_larger_one(cli):
    advised = commands(cli("solve 412 --sampler qpu-sim --tiles 1 --reads 20 --budget 0.021 --seed 1"))
    assert any(command.startswith("solve 412") for command in advised)
    advised = commands(cli("solve 412 --sampler qpu-sim --budget 0.0175 --seed 1"))
    assert advised[0].startswith("leap resume") and cli(advised[0]).code == 0


@pytest.mark.parametrize(
    ("request_", "known"),
    [("3004", "none is known"), ("668 --skew", "none is known"), ("1948", "only hadqubo")],
)
def test_where_nothing_helps_that_is_said(cli, request_, known):
    outcome = cli(f"solve {request_} --sampler tabu {BRIEFLY}")
    assert commands(outcome) == []
    assert "Nothing here is expected to help" in outcome.err and known in outcome.err


def test_more_matrices_than_exist_get_no_promise(cli):
    outcome = cli("solve 4 --sampler neal --count 7 --time-limit 0.2")
    assert commands(outcome) == [] and "ask for fewer" in outcome.err


def test_a_users_problem_gets_an_estimate():
    a, b = modeling.sequences(A=26, B=26)
    first, second = modeling.circulant(a), modeling.circulant(b)
    problem = modeling.problem("pair", np.block([[first, second], [-second.T, first.T]]))
    (advice,) = hadqubo.advise(hadqubo.solve(problem, sampler="random", time_limit=0.001))
    assert "sampler='tabu'" in advice.text and advice.seconds < 60
    assert hadqubo.advise(hadqubo.solve(problem, sampler="tabu", seed=1)) == []


def test_a_completion_gets_no_promise():
    partial = hadqubo.build(48).matrix[:, :5]
    (advice,) = hadqubo.advise(hadqubo.complete(partial, sampler="random", time_limit=0.01))
    assert advice.command is None and "cannot tell" in advice.text
