import dimod
import neal
import numpy as np
import pytest

import hadqubo
from tests.truth import assert_hadamard, from_signs


@pytest.mark.parametrize("order", [*range(4, 104, 4), 172, 292, 628])
def test_neal_needs_no_option(order):
    result = hadqubo.solve(order, seed=1)
    assert_hadamard(result.matrix, order)
    assert (result.sampler, result.iterations) == ("neal", None)
    assert result.max_variables <= 180


@pytest.mark.parametrize(
    ("sampler", "order"), [("neal", 28), ("tabu", 32), ("pair-exchange", 20), ("dwave-tabu", 12)]
)
def test_columns_need_no_structure(sampler, order):
    first, again = (hadqubo.solve(order, sampler=sampler, decompose="columns", seed=1) for _ in range(2))
    assert_hadamard(first.matrix, order)
    assert (first.formulation, first.max_variables) == ("spin-vectors", order)
    assert np.array_equal(first.matrix, again.matrix)


class Watched:
    """neal, with its answers passed through `spoil`."""

    parameters = neal.SimulatedAnnealingSampler().parameters

    def __init__(self, spoil=lambda samples: samples):
        self.spoil, self.sizes, self.reads = spoil, [], 0

    def sample(self, bqm, **parameters):
        samples = neal.SimulatedAnnealingSampler().sample(bqm, **parameters)
        self.sizes.append(bqm.num_variables)
        self.reads += len(samples)
        return self.spoil(samples)


@pytest.mark.parametrize(
    ("order", "keywords"),
    [(60, {"decompose": "local", "multipliers": []}), (12, {"decompose": "columns"}), (4, {}), (76, {})],
)
def test_the_accounts_match_what_the_sampler_saw_and_the_cap_holds(order, keywords):
    sampler = Watched()
    result = hadqubo.solve(order, sampler=sampler, max_variables=10, seed=1, **keywords)
    assert_hadamard(result.matrix, order)
    assert (result.sampler_calls, result.reads) == (len(sampler.sizes), sampler.reads)
    assert result.max_variables == max(sampler.sizes) <= 10


def other_vartype(samples):
    return samples.change_vartype("SPIN" if samples.vartype is dimod.BINARY else "BINARY", inplace=False)


def shuffled(samples):
    order = np.random.default_rng(0).permutation(len(samples.variables))
    labelled = (samples.record.sample[:, order], [samples.variables[index] for index in order])
    return dimod.SampleSet.from_samples(labelled, samples.vartype, samples.record.energy, sort_labels=False)


def false_energies(samples):
    samples.record.energy[:] = 0
    return samples


ROUTES = [(8, "none"), (12, "columns"), (76, "local")]


@pytest.mark.parametrize(("order", "decompose"), ROUTES)
@pytest.mark.parametrize("spoil", [other_vartype, shuffled, false_energies])
def test_a_careless_sampler_changes_nothing(order, decompose, spoil):
    spoilt, honest = (
        hadqubo.solve(order, sampler=s, decompose=decompose, seed=1) for s in (Watched(spoil), Watched())
    )
    assert_hadamard(spoilt.matrix, order)
    assert np.array_equal(spoilt.matrix, honest.matrix)


@pytest.mark.parametrize(("order", "decompose"), [*ROUTES, (8, "local")])
@pytest.mark.parametrize("spoil", [lambda samples: None, lambda samples: samples.truncate(0)])
def test_a_sampler_that_returns_nothing_finds_nothing(order, decompose, spoil):
    result = hadqubo.solve(order, sampler=Watched(spoil), decompose=decompose, time_limit=0.2, seed=1)
    assert (result.status, result.matrix, result.reads) == ("not-found", None, 0)


@pytest.mark.parametrize("how", ["", "--decompose none", "--sampler tabu", "--sampler pair-exchange"])
def test_a_search_for_fewer_vectors(cli, how):
    record = cli(f"solve 12 --vectors 4 --seed 1 --json {how}").record
    vectors = from_signs(record["vectors"])
    assert (record["found"], record["matrix"]) == (True, None)
    assert np.array_equal(vectors @ vectors.T, 12 * np.eye(4))
    assert not vectors.sum(axis=1).any()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("12 --vectors 12", "at most 11"),
        ("12 --vectors 0", "at least 1"),
        ("12 --formulation williamson --decompose columns", "needs the formulation spin-vectors"),
        ("12 --decompose none --max-variables 100", "726 variables"),
        ("12 --decompose local --weight product=1", "leave them out"),
        ("12 --max-variables 0", "at least 2"),
        ("12 --decompose colums", "did you mean 'columns'"),
    ],
)
def test_bad_input_is_named(cli, line, cause):
    outcome = cli(f"solve {line}")
    assert outcome.code == 2
    assert cause in outcome.err


@pytest.mark.parametrize("sampler", ["neal", "tabu", "pair-exchange", "dwave-tabu"])
def test_each_sampler_needs_far_fewer_local_qubos_than_the_control(sampler):
    keywords = {"sampler": sampler, "multipliers": [], "decompose": "local"}
    assert sum(hadqubo.solve(92, seed=seed, **keywords).sampler_calls for seed in range(3)) < 150
