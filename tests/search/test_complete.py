from itertools import product

import dimod
import numpy as np
import pytest

import hadqubo
from hadqubo.matrix.operations import scramble
from tests.truth import SHARED, assert_hadamard, needs_shared_data


def scrambled(order):
    return scramble(hadqubo.solve(order, sampler="tabu", seed=1).matrix, 1)


def erased(matrix, share):
    return matrix * (np.random.default_rng(2).random(matrix.shape) >= share)


def assert_completes(partial, order, /, **keywords):
    result = hadqubo.complete(partial, seed=1, **keywords)
    assert_hadamard(result.matrix, order)
    kept = result.matrix[: len(partial), : len(partial.T)]
    assert np.array_equal(kept * (partial != 0), partial)
    return result


DAMAGE = {
    "last columns": lambda matrix: matrix[:, :20],
    "last rows": lambda matrix: matrix[:20],
    "middle columns": lambda matrix: matrix * (np.arange(28) % 4 > 0),
    "entries": lambda matrix: erased(matrix, 0.15),
    "entries and a column": lambda matrix: erased(matrix, 0.05)[:, :27],
    "one entry": lambda matrix: matrix * (np.arange(28 * 28).reshape(28, 28) != 40),
    "nothing": lambda matrix: matrix,
}


@pytest.mark.parametrize("sampler", ["neal", "tabu", "pair-exchange"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_known_entries_never_change(sampler, damage):
    assert_completes(DAMAGE[damage](scrambled(28)), 28, sampler=sampler)


def test_a_corner_is_completed_to_the_order_named():
    assert_completes(scrambled(12)[:3, :3], 12, order=12, sampler="tabu")


@needs_shared_data
def test_the_public_matrix_of_order_92_is_restored():
    (matrix,) = hadqubo.read_matrices(SHARED / "matrices" / "signs-92.txt")
    assert assert_completes(matrix[:, :-25], 92, sampler="neal").decompose == "columns"
    assert np.array_equal(assert_completes(erased(matrix, 0.35), 92, sampler="tabu").matrix, matrix)


def test_a_structure_can_be_assumed():
    matrix = hadqubo.solve(44, formulation="williamson", sampler="tabu", seed=1).matrix
    result = assert_completes(erased(matrix, 0.98), 44, formulation="williamson", sampler="tabu")
    assert 0 < result.max_variables < 24


@pytest.mark.parametrize("options", [{}, {"normalize": True}])
def test_the_models_of_a_completion_have_their_zeros_at_the_completions(options):
    known = np.array([[1, 1, 1, 1], [1, 0, 0, -1], [1, 0, 0, 0], [1, -1, 0, 0]])
    expected = set()
    for signs in product([1, -1], repeat=7):
        matrix = known.copy()
        matrix[known == 0] = signs
        if np.array_equal(matrix.T @ matrix, 4 * np.eye(4)):
            expected.add(matrix.tobytes())
    problem = hadqubo.formulate(4, known=known, **options)
    lowest = dimod.ExactSolver().sample(bqm := problem.to_bqm()).lowest()
    assert lowest.first.energy == 0
    assert {problem.decode(sample).tobytes() for sample in lowest.samples()} == expected
    assert bqm.num_variables <= problem.size.variables
    assert bqm.num_interactions <= problem.size.couplers


@pytest.mark.parametrize(
    ("partial", "cause"),
    [
        ([[1, 1, 1], [1, -1, 1], [1, 1, 1], [1, -1, 0]], "columns 1 and 3 cannot be orthogonal"),
        ([[1, 1, 1, 1], [1, 1, 1, -1]], "rows 1 and 2 cannot be orthogonal"),
        (np.zeros((6, 6)), "not a multiple of 4"),
        ([[1, 2], [1, 0]], "row 1, column 2 holds 2"),
    ],
)
def test_contradictions_are_named(partial, cause):
    with pytest.raises(hadqubo.InputError, match=cause):
        hadqubo.complete(partial)


def test_a_completion_that_is_not_found_is_not_called_impossible(cli, tmp_path):
    # Four orthogonal columns whose product is 1 in every row, which order 12 forbids.
    (tmp_path / "partial.txt").write_text("++++\n+-+-\n++--\n+--+\n" * 3)
    outcome = cli("complete partial.txt --sampler tabu --time-limit 0.5")
    assert (outcome.code, outcome.out) == (1, "")
    assert "Not found" in outcome.err
    assert "impossible" not in outcome.err


def test_a_completion_goes_through_a_model_file(cli, tmp_path):
    (tmp_path / "partial.txt").write_text("-+++\n+?+?\n++?+\n?++-\n")
    assert_hadamard(cli("complete partial.txt").out, 4)
    assert cli("model 4 --complete partial.txt --out model.bqm").code == 0
    with (tmp_path / "model.bqm").open("rb") as file:
        best = dimod.ExactSolver().sample(dimod.BQM.from_file(file)).first.sample
    (tmp_path / "samples.txt").write_text(str({name: int(bit) for name, bit in best.items()}))
    assert cli("decode model.bqm samples.txt").out == "-+++\n+-++\n++-+\n+++-\n"


@pytest.mark.parametrize(
    "partial",
    [np.ma.array([[1, 1], [1, 1]], mask=[[0, 0], [0, 1]]), [[1, 1], [1, np.nan]], [[1, 1], [1, None]]],
)
def test_other_marks_for_unknown(partial):
    assert hadqubo.complete(partial).matrix.tolist() == [[1, 1], [1, -1]]
