import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from dwave.optimization import Model
from hypothesis import given
from hypothesis import strategies as st

import hadqubo
from hadqubo import modeling
from hadqubo.model.forms import collect
from hadqubo.model.nonlinear import NonlinearModel
from hadqubo.model.system import Group, ResidualSystem
from hadqubo.model.tuning import Weights
from tests.model.cases import ODD_WEIGHTS, every_state, is_orthogonal, paley
from tests.truth import assert_hadamard


def objectives(model, states):
    (bits,) = model.iter_decisions()
    with model.lock():
        model.states.resize(1)
        return np.array([bits.set_state(0, state) or float(model.objective.state(0)) for state in states])


def users_pair():
    a, b = map(modeling.circulant, modeling.sequences(A=4, B=4))
    return modeling.problem("pair", np.block([[a, b], [-b.T, a.T]]))


def with_open_corner(size):
    known = paley(8).copy()
    known[8 - size :, 8 - size :] = 0
    return hadqubo.formulate(8, "spin-vectors", known=known)


PROBLEMS = {
    "spin-vectors": lambda: hadqubo.formulate(4, "spin-vectors"),
    "williamson": lambda: hadqubo.formulate(20, "williamson"),
    "baumert-hall": lambda: hadqubo.formulate(36, "baumert-hall"),
    "turyn": lambda: hadqubo.formulate(20, "turyn"),
    "goethals-seidel": lambda: hadqubo.formulate(12, "goethals-seidel"),
    "propus": lambda: hadqubo.formulate(20, "propus"),
    "bordered": lambda: hadqubo.formulate(12, "bordered"),
    "a user's array": users_pair,
    "a completion": lambda: with_open_corner(3),
}


@pytest.mark.parametrize("weights", [{}, ODD_WEIGHTS], ids=["tuned", "odd"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_objective_is_zero_exactly_where_the_matrix_is_hadamard(name, weights):
    problem = PROBLEMS[name]()
    states = every_state(len(problem.variables))
    values = objectives(problem.to_nonlinear(**weights), states)
    is_solution = [bool(is_orthogonal(problem.matrix_at(2 * state - 1))) for state in states.astype(int)]
    assert any(is_solution)
    assert values.min() == 0
    assert (values == 0).tolist() == is_solution


@given(st.lists(st.tuples(*[st.integers(1, 6)] * 3, st.integers(-9, 9)), max_size=40))
def test_the_objective_is_the_sum_of_squares_for_forms_of_any_lengths(terms):
    row, left, right, weight = np.array(terms, int).reshape(-1, 4).T
    system = ResidualSystem("abcde", collect(8, row, left, right, weight), 2, [Group(np.arange(3), 1)])
    states = every_state(5).astype(int)
    expected = []
    for state in states:
        values = np.array([0, 1, *(2 * state - 1)])
        residuals = np.bincount(row, weight * values[left] * values[right])
        expected.append(3 * np.square(residuals / 2).sum() + 5 * (state[:3].sum() - 1) ** 2)
    model = NonlinearModel(system, Weights(orthogonality=3, balance=5))
    assert objectives(model, states).tolist() == expected


def test_a_problem_with_nothing_left_to_choose_has_a_model():
    assert objectives(with_open_corner(0).to_nonlinear(), [[]]).tolist() == [0]


def test_the_fingerprint_tells_models_apart():
    problem = hadqubo.formulate(20, "williamson")
    doubled = replace(problem, system=replace(problem.system, residuals=2 * problem.system.residuals))
    models = [problem.to_nonlinear(), problem.to_nonlinear(orthogonality=2), doubled.to_nonlinear()]
    assert len({model.fingerprint for model in models}) == 3
    assert problem.to_nonlinear().fingerprint == models[0].fingerprint


@pytest.mark.parametrize(("weight", "cause"), [(1e308, "overflows"), (5e-324, "rounds to 0")])
def test_weights_that_a_double_cannot_carry_are_refused(weight, cause):
    with pytest.raises(hadqubo.InputError, match=cause):
        hadqubo.formulate(8, "spin-vectors").to_nonlinear(orthogonality=weight)


def test_order_668_is_written_in_about_a_megabyte_where_its_bqm_is_refused(cli, tmp_path):
    assert cli("model 668 --formulation goethals-seidel --out h.bqm").code == 2
    record = cli("model 668 --formulation goethals-seidel --kind nonlinear --out h.nl --json").record
    assert (record["kind"], record["variables"]) == ("nonlinear", 668)
    assert (tmp_path / "h.nl").stat().st_size < 1_100_000


@pytest.fixture
def solved(cli, tmp_path):
    """The model in h.nl as dwave-optimization reads it, with a wrong state, an empty one and a right one."""
    assert cli("model 12 --formulation williamson --out h.nl").code == 0
    model = Model.from_file(str(tmp_path / "h.nl"))
    states = every_state(8)
    values = objectives(model, states)
    model.lock()
    model.states.resize(3)
    (bits,) = model.iter_decisions()
    bits.set_state(0, states[values.argmax()])
    bits.set_state(2, states[values.argmin()])
    return model


def test_decode_checks_the_states_of_the_model_that_was_written(cli, solved):
    solved.states.into_file("states")
    solved.into_file("saved.nl", max_num_states=3)
    np.savetxt("bits.txt", [next(solved.iter_decisions()).state(index) for index in (0, 2)])
    for name in ("states", "saved.nl", "bits.txt"):
        record = cli(f"decode h.nl {name} --json").record
        assert (record["samples"], len(record["matrices"])) == (2, 1)
        assert_hadamard(record["matrix"], 12)


def test_states_that_cannot_be_used_are_explained(cli, solved, tmp_path):
    solved.states.into_file("states")
    content = (tmp_path / "states").read_bytes()
    (tmp_path / "cut").write_bytes(content[:-40])
    with zipfile.ZipFile(endless := io.BytesIO(content[:64]), "a") as archive:
        archive.writestr("info.json", '{"num_states": 1000000000000}')
    (tmp_path / "endless").write_bytes(endless.getvalue())
    cli("model 20 --formulation williamson --out other.nl")
    for files, cause in {
        "h.nl h.nl": "holds no states",
        "h.nl cut": "cannot read these as states",
        "h.nl endless": "the limit is 100,000",
        "other.nl states": "a model with 12 bits",
        "states h.nl": "no hadqubo model record",
    }.items():
        outcome = cli(f"decode {files}")
        assert outcome.code == 2
        assert cause in outcome.err
