import numpy as np
import pytest

import hadqubo
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.catalogue import adapter_for
from tests.truth import assert_hadamard, from_signs


@pytest.mark.parametrize("order", [*range(4, 184, 4), 188, 196, 208, 252, 292, 476, 628, 964])
def test_tabu_finds_the_order(order):
    assert_hadamard(hadqubo.solve(order, sampler="tabu", seed=1).matrix, order)


@pytest.mark.parametrize("order", [184, 200, 668, 1000, 2044, 4096])
def test_every_order_has_a_plan(order):
    request = Request(order=order, sampler="tabu")
    plan = [candidate.task.statement for candidate in make_plan(request, adapter_for(request))]
    assert plan
    assert all(each.subgroup.row_sums for each in plan if each.formulation == "goethals-seidel")


@pytest.mark.parametrize(("order", "name"), [(36, "williamson"), (108, "baumert-hall"), (44, "turyn")])
def test_neal_solves_the_whole_bqm(order, name):
    result = hadqubo.solve(order, formulation=name, sampler="neal", decompose="none", seed=1)
    assert_hadamard(result.matrix, order)
    assert result.max_variables == hadqubo.formulate(order, name).to_bqm().num_variables


@pytest.mark.parametrize("row_sums", [None, [1, -1, 3, 9]])
def test_pair_exchange_solves_goethals_seidel(row_sums):
    result = hadqubo.solve(92, multipliers=[], row_sums=row_sums, sampler="pair-exchange", seed=1)
    assert_hadamard(result.matrix, 92)
    assert row_sums in (None, [row.sum() for row in result.sequences.values()])


def test_the_result_gives_the_subgroup_and_the_sequences(cli):
    record = cli("solve 172 --multipliers 6 --sampler tabu --seed 1 --json").record
    assert (record["formulation"], record["multipliers"], record["subgroup"]) == (
        "goethals-seidel",
        [6],
        [1, 6, 36],
    )
    rows = from_signs(record["sequences"].values())
    assert np.array_equal(rows, rows[:, 6 * np.arange(43) % 43])
    assert np.allclose((np.abs(np.fft.fft(rows)) ** 2).sum(axis=0), 172)
    assert record["matrix"][0].startswith(record["sequences"]["A"])


def test_count_gives_different_matrices(cli):
    record = cli("solve 12 --formulation williamson --sampler tabu --count 40 --seed 1 --json").record
    assert len({tuple(rows) for rows in record["matrices"]}) == len(record["matrices"]) == 40
    for rows in record["matrices"]:
        assert_hadamard(rows, 12)


def test_a_count_that_cannot_be_met_keeps_what_was_found(cli):
    outcome = cli("solve 4 --formulation spin-vectors --sampler tabu --count 7 --time-limit 1 --out all.txt")
    assert outcome.code == 1
    assert len(hadqubo.read_matrices("all.txt")) == 6  # the orderings of three SH vectors


def test_an_order_out_of_reach_says_what_was_tried(cli):
    outcome = cli("solve 668 --multipliers none --sampler tabu --time-limit 1 --seed 1")
    assert (outcome.code, outcome.out) == (1, "")
    assert "best energy" in outcome.err
    assert "Tried:\n  " in outcome.err


def test_a_candidate_with_no_solution_does_not_hold_up_the_search():
    result = hadqubo.solve(176, sampler="tabu", decompose="none", seed=1)
    assert result.found
    assert any(trial.best_energy > 0 for trial in result.tried)
    assert sum(trial.sampler_calls for trial in result.tried) == result.sampler_calls


def test_an_absurd_order_is_refused(cli):
    outcome = cli("solve 4000000000000 --sampler tabu")
    assert outcome.code == 2
    assert "the limit is 4,096" in outcome.err
