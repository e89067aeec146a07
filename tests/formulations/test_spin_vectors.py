import numpy as np
import pytest

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.formulations.registry import formulate, model_size
from tests.model.cases import paley


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize(("order", "vectors"), [(1, None), (2, None), (4, None), (8, 3), (12, 1), (20, None)])
def test_sizes_by_formula_equal_the_built_ones(order, vectors, normalize):
    size = model_size(order, normalize=normalize, vectors=vectors)
    problem = formulate(order, normalize=normalize, vectors=vectors)
    bqm = problem.to_bqm()
    assert size.exact
    assert (size.spins, size.residuals) == (len(problem.variables), problem.system.residuals.count)
    assert (size.variables, size.couplers) == bqm.shape


@pytest.mark.parametrize(("order", "shape"), [(8, (196, 1029)), (12, (726, 5445)), (16, (1800, 17325))])
def test_the_size_of_the_bqm(order, shape):
    assert formulate(order).to_bqm().shape == shape


@pytest.mark.parametrize("matrix", [[[1]], [[1, 1], [1, -1]]])
def test_orders_1_and_2(matrix):
    problem = formulate(len(matrix))
    sample = problem.encode(matrix)
    assert problem.decode(sample).tolist() == matrix
    assert problem.to_bqm().energy(sample) == 0
    assert problem.to_cqm().check_feasible(sample)


def test_a_free_first_row_is_kept():
    problem, matrix = formulate(8, normalize=False), paley(8)[::-1]
    sample = problem.encode(-matrix)
    assert np.array_equal(problem.decode(sample), matrix)
    assert problem.to_bqm().energy(sample) == 0


def test_fewer_vectors_need_no_balanced_rows():
    problem, columns = formulate(12, vectors=4), paley(12)[:, :5]
    assert problem.to_bqm().energy(problem.encode(columns)) == 0
    assert np.array_equal(problem.decode(problem.encode(columns)), columns)


@pytest.mark.parametrize(
    ("order", "options", "message"),
    [
        (30, {}, "28 and 32"),
        ("abc", {}, "whole number"),
        (8, {"vectors": 8}, "at most 7"),
        (8, {"vectors": 0}, "at least 1"),
        (8, {"normalise": False}, "no option 'normalise'"),
        (8, {"formulation": "spin-vector"}, "did you mean 'spin-vectors'"),
    ],
)
def test_bad_input_is_refused(order, options, message):
    with pytest.raises(InputError, match=message):
        formulate(order, **options)


def test_a_problem_too_large_to_state_is_refused_with_its_size_and_the_limit():
    with pytest.raises(TooLargeError, match=r"444,889 spins .* limit is [\d,]+ terms"):
        formulate(668)


@pytest.mark.parametrize(("kind", "order"), [("polynomial", 56), ("bqm", 80), ("cqm", 80)])
def test_a_model_too_large_to_build_is_refused_with_its_size_and_the_limit(kind, order):
    with pytest.raises(TooLargeError, match=f"{model_size(order).couplers:,} couplers, where the limit is"):
        getattr(formulate(order), f"to_{kind}")()
