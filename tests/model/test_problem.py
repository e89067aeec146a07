import dimod
import numpy as np
import pytest
from hypothesis import given

from hadqubo.common.errors import InputError
from hadqubo.formulations.registry import formulate
from hadqubo.matrix.operations import normalize, scramble
from tests.model.cases import paley, seeds, williamson_12


@given(seeds)
def test_decode_inverts_encode_for_bits_and_spins_in_any_order(seed):
    problem = formulate(8)
    matrix = scramble(paley(8), seed)
    items = list(problem.encode(matrix).items())
    np.random.default_rng(seed).shuffle(items)
    for sample in (dict(items), {v: 2 * bit - 1 for v, bit in items}):
        assert np.array_equal(problem.decode(sample), normalize(matrix))


def test_decode_takes_a_row_of_a_sample_set_and_returns_default_integers():
    problem = formulate(12)
    sampleset = dimod.SampleSet.from_samples_bqm(problem.encode(paley(12)), problem.to_bqm())
    matrix = problem.decode(sampleset.change_vartype("SPIN").first.sample)
    assert matrix.dtype == np.int_
    assert np.array_equal(matrix, paley(12))


def test_labels_name_the_row_and_the_column():
    problem = formulate(4)
    matrix = problem.decode(dict.fromkeys(problem.variables, 1) | {"x_1_3": 0})
    assert np.argwhere(matrix == -1).tolist() == [[1, 3]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda sample: sample | {"x_1_1": 2}, "bits .* or spins"),
        (lambda sample: sample | {"x_1_1": 0.5}, "bits .* or spins"),
        (lambda sample: sample | {"x_1_1": 0, "x_1_2": -1}, "bits .* or spins"),
        (lambda sample: {v: bit for v, bit in sample.items() if v != "x_2_3"}, "lacks 1 .* 'x_2_3'"),
        (lambda sample: [sample, sample], "one sample"),
    ],
)
def test_decode_refuses_what_is_not_a_sample(change, message):
    problem = formulate(4)
    with pytest.raises(InputError, match=message):
        problem.decode(change(problem.encode(paley(4))))


def test_encode_reads_repeated_and_negated_spins():
    problem = williamson_12()
    spins = np.array([1, 1, -1, 1, 1, -1, -1, 1])
    sample = problem.encode(problem.matrix_at(spins))
    assert [sample[v] for v in problem.variables] == [1, 1, 0, 1, 1, 0, 0, 1]


@pytest.mark.parametrize(
    ("problem", "matrix", "message"),
    [
        (formulate(4), paley(8), r"shape \(8, 8\)"),
        (formulate(4), np.zeros((4, 4)), "row 1, column 1 holds 0"),
        (williamson_12(), paley(12), "does not fit this problem's layout"),
        (
            williamson_12(),
            np.zeros((12, 12), int),
            "row 1, column 1",
        ),
    ],
)
def test_encode_refuses_a_matrix_that_does_not_fit(problem, matrix, message):
    with pytest.raises(InputError, match=message):
        problem.encode(matrix)


def test_groups_are_the_columns():
    assert formulate(4).groups == [([f"x_{row}_{column}" for row in (1, 2, 3)], 1) for column in (1, 2, 3)]


def test_neal_solves_order_8_with_the_suggested_parameters():
    import neal

    problem = formulate(8)
    best = neal.SimulatedAnnealingSampler().sample(problem.to_bqm(), seed=1, **problem.anneal_parameters())
    matrix = problem.decode(best.first.sample)
    assert np.array_equal(matrix.T @ matrix, 8 * np.eye(8))
