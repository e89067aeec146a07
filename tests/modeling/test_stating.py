import re
from itertools import product

import dimod
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hadqubo
from hadqubo import modeling
from hadqubo.common.errors import TooLargeError
from tests.truth import assert_hadamard


def two_circulants(length=10):
    a, b = map(modeling.circulant, modeling.sequences(A=length, B=length))
    return np.block([[a, b], [-b.T, a.T]])


def all_states(count):
    return np.array(list(product([-1, 1], repeat=count)), np.int8).reshape(2**count, count)


def is_orthogonal(matrices):
    return (matrices @ matrices.swapaxes(1, 2) == matrices.shape[1] * np.eye(matrices.shape[1])).all(
        axis=(1, 2)
    )


@st.composite
def drawn_arrays(draw):
    """For each cell a sign, and the number of an unknown, or 0 for a constant. Most hide a Hadamard matrix."""
    order = draw(st.sampled_from([2, 4, 4, 8]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    unknown = rng.integers(0, draw(st.integers(1, 9)), (order, order))
    hidden = np.append(1, rng.choice([-1, 1], 8))
    signs = hadqubo.build(order).matrix * hidden[unknown]
    signs[rng.integers(order), rng.integers(order)] *= draw(st.sampled_from([1, 1, -1]))
    return signs, unknown


@settings(max_examples=300)
@given(drawn_arrays())
def test_the_residuals_vanish_exactly_when_the_matrix_is_hadamard(drawn):
    signs, unknown = drawn
    (x,) = modeling.sequences(X=8)
    states = all_states(8)
    matrices = signs * np.insert(states, 0, 1, axis=1)[:, unknown].astype(int)
    try:
        problem = modeling.problem("drawn", signs * np.insert(x, 0, 1)[unknown])
    except hadqubo.InputError as error:
        upper, lower = (
            int(row) - 1 for row in re.match(r"rows (\d) and (\d) can never", str(error)).groups()
        )
        assert (matrices[:, upper] * matrices[:, lower]).sum(axis=1).all()
        return
    used = states[:, [int(label[2:]) for label in problem.variables]]
    assert np.array_equal(problem.system.energies(used) == 0, is_orthogonal(matrices))
    assert np.array_equal(problem.matrix_at(used[77]), matrices[77])


@pytest.mark.parametrize("sampler", ["tabu", "neal", "pair-exchange"])
@pytest.mark.parametrize("decompose", ["auto", "local"])
def test_the_result_has_the_users_array_and_sequences(sampler, decompose):
    problem = modeling.problem("two-circulants", two_circulants())
    result = hadqubo.solve(problem, sampler=sampler, decompose=decompose, seed=1)
    assert_hadamard(result.matrix, 20)
    assert result.formulation == "two-circulants"
    assert np.array_equal(result.matrix[0], np.concatenate([result.sequences[name] for name in "AB"]))


def test_goethals_seidel_at_668_has_the_residuals_of_our_own_formulation():
    derived = modeling.problem(
        "gs", modeling.goethals_seidel(*modeling.sequences(A=167, B=167, C=167, D=167))
    )
    stated = hadqubo.formulate(668, "goethals-seidel")
    state = np.random.default_rng(0).choice([-1, 1], 668)
    assert derived.size.residuals == 83
    assert derived.system.energy(state) == stated.system.energy(state)
    assert np.array_equal(derived.layout, stated.layout)


def test_products_with_permutations_and_sums_with_zeros_are_entries_too():
    a, b = map(modeling.circulant, modeling.sequences(A=4, B=4))
    b = b @ np.eye(4)[::-1]
    array = np.kron(np.eye(2), a) + np.kron([[0, 1], [-1, 0]], b)
    assert_hadamard(hadqubo.solve(modeling.problem("kron", array), sampler="tabu", seed=1).matrix, 8)


@pytest.mark.parametrize("shape", [15, (3, 5)])
def test_a_skew_and_three_symmetric_sequences_give_a_skew_matrix(shape):
    even = modeling.symmetric(shape)
    array = modeling.goethals_seidel(*modeling.sequences(A=modeling.skew(shape), B=even, C=even, D=even))
    result = hadqubo.solve(modeling.problem("good", array), sampler="tabu", seed=1)
    assert_hadamard(result.matrix, 60)
    assert np.array_equal(result.matrix + result.matrix.T, 2 * np.eye(60))
    assert len(result.to_dict()["sequences"]["B"]) == 15


def test_known_entries_are_kept():
    problem = modeling.problem("two-circulants", two_circulants(4))
    assert hadqubo.solve(problem, known=[[1, 1, -1, 1]], sampler="tabu").matrix[0, :4].tolist() == [
        1,
        1,
        -1,
        1,
    ]


@pytest.mark.parametrize("extension", ["bqm", "cqm", "lp", "qubo", "json"])
def test_a_model_file_decodes(cli, tmp_path, extension):
    e, f = map(modeling.circulant, modeling.sequences(E=2, F=2))
    problem = modeling.problem("my pair", np.block([[e, f], [-f.T, e.T]]))
    problem.write_model(tmp_path / f"m.{extension}")
    best = dimod.ExactSolver().sample(problem.to_bqm()).first.sample
    (tmp_path / "s.txt").write_text("".join(f"{label} {value}\n" for label, value in best.items()))
    assert_hadamard(cli(f"decode m.{extension} s.txt").out, 4)


@pytest.mark.parametrize(
    ("spoil", "shown"),
    [
        (lambda x, y: 2, "2"),
        (lambda x, y: 0, "0"),
        (lambda x, y: 2 * x, "2·a_0"),
        (lambda x, y: x + y, "a_0 + a_1"),
        (lambda x, y: (x - y) / 2, "(a_0 + -a_1)/2"),
        (lambda x, y: x * y, "a_1·a_0"),
        (lambda x, y: np.nan, "nan"),
        (lambda x, y: "1", "1"),
        (lambda x, y: None, "None"),
        (lambda x, y: [1], "[1]"),
    ],
)
def test_a_bad_entry_is_named_by_its_cell(spoil, shown):
    array = two_circulants()
    array[2, 4] = spoil(*array[0, :2])
    with pytest.raises(hadqubo.InputError, match=re.escape(f"row 3, column 5 holds {shown},")):
        modeling.problem("spoilt", array)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: two_circulants()[:4], r"shape is \(4, 20\)"),
        (lambda: [[1, 1], [1]], "row 2 of 2 has 1"),
        (lambda: two_circulants()[[0, *range(19)]], "rows 1 and 2 .* is always 20$"),
        (lambda: two_circulants(5), "rows 1 and 2 .* 2 modulo 4"),
        (lambda: np.block([modeling.sequences(A=(4, 1))[0], np.ones((4, 3))]), "between 2 and 4"),
        (lambda: np.hstack([modeling.sequences(A=(2, 1))[0] for _ in "12"]), "named A"),
        (lambda: modeling.circulant(modeling.sequences(A=4)), "unpack"),
        (lambda: modeling.sequences(A=modeling.skew(7, [6])), "own negative"),
        (lambda: modeling.sequences(A=modeling.invariant(9, [3])), "shares a factor"),
        (lambda: modeling.sequences(A=0), "at least 1"),
    ],
)
def test_refusals_name_the_cause(make, cause):
    with pytest.raises(hadqubo.InputError, match=cause):
        modeling.problem("bad", make())


@pytest.mark.parametrize(
    "make",
    [
        lambda: modeling.sequences(A=10**12),
        lambda: modeling.circulant(np.ones(10**5)),
        lambda: modeling.problem("wide", np.broadcast_to(1, (10**6, 10**6))),
        lambda: modeling.problem("free", modeling.sequences(X=(260, 260))[0]),
    ],
)
def test_what_is_too_large_is_refused(make):
    with pytest.raises(TooLargeError, match="limit is"):
        make()


def test_a_problem_takes_no_formulation_or_option():
    with pytest.raises(hadqubo.InputError, match="takes no multipliers"):
        hadqubo.solve(modeling.problem("pair", two_circulants()), multipliers=[3])
