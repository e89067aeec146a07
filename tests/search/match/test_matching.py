import tracemalloc

import numpy as np
import pytest

import hadqubo
from hadqubo import modeling
from hadqubo.common.stop import Stop
from hadqubo.search.methods.match.pool import Pool, States
from hadqubo.search.methods.match.splitting import SplitProblem
from tests.truth import assert_hadamard

MATCH = {"decompose": "match", "sampler": "tabu"}


def autocorrelations(row):
    return np.rint(np.fft.ifft(np.abs(np.fft.fft(row)) ** 2).real)


@pytest.mark.parametrize("sampler", ["tabu", "neal", "random", "pair-exchange"])
@pytest.mark.parametrize(
    ("order", "keywords"),
    [
        (92, {"multipliers": []}),
        (92, {"row_sums": [1, -1, 3, 9]}),
        (76, {"formulation": "williamson"}),
        (116, {"formulation": "turyn"}),
        (76, {"formulation": "bordered"}),
        (268, {"multipliers": [29]}),
    ],
)
def test_any_sampler_feeds_any_formulation(order, keywords, sampler):
    result = hadqubo.solve(order, decompose="match", sampler=sampler, seed=1, **keywords)
    assert_hadamard(result.matrix, order)
    assert (result.decompose, result.sampler) == ("match", sampler)
    assert result.sampler_calls and result.stages[-1].pairs


def test_a_users_two_and_three_blocks():
    a, b = map(modeling.circulant, modeling.sequences(A=20, B=20))
    pair = hadqubo.solve(modeling.problem("pair", np.block([[a, b], [-b.T, a.T]])), seed=1, **MATCH)
    a, b, d = modeling.sequences(A=19, B=19, D=19)
    triple = hadqubo.solve(modeling.problem("triple", modeling.goethals_seidel(a, b, b, d)), seed=1, **MATCH)
    assert_hadamard(pair.matrix, 40)
    assert_hadamard(triple.matrix, 76)
    assert [len(each.stages[0].list_sizes) for each in (pair, triple)] == [2, 3]


@pytest.mark.parametrize(("order", "multipliers"), [(92, []), (284, []), (412, [46])])
def test_every_entry_of_a_pool_has_the_autocorrelations_that_it_claims(order, multipliers):
    problem = hadqubo.formulate(order, "goethals-seidel", multipliers=multipliers)
    split = SplitProblem(problem)
    block = split.blocks[0]
    offers, _ = hadqubo.TabuSampler().walk_block(block.table).run(2500, 40, 1, Stop())
    pool = Pool(block)
    pool.add([States.of(block, *offers)], 20)
    listed = pool.listed(20)
    lags = problem.structure.lags
    assert len(block.row_images) == len(lags)  # at a prime length, decimation reaches every lag
    assert np.array_equal(offers.energies, np.square(offers.values, dtype=int).sum(axis=1))
    for entry, vector in enumerate(listed.entries(np.arange(len(listed)))):
        row = problem.sequences_at(split.state([pool.spins(entry)] * 4))["A"]
        assert np.array_equal(order // 4 + 4 * vector, autocorrelations(row)[lags])


@pytest.mark.parametrize("order", [200, 412, 436, 604, 764, 956])
def test_auto_takes_the_match_where_it_is_cheaper(order):
    result = hadqubo.solve(order, sampler="tabu", seed=1)
    assert_hadamard(result.matrix, order)
    assert result.decompose == "match"


def test_auto_stays_with_neal_where_that_can_finish():
    result = hadqubo.solve(412, seed=1)
    assert (result.found, result.sampler, result.decompose) == (True, "neal", "match")


def test_a_team_finds_what_one_worker_does():
    one, team = (hadqubo.solve(268, multipliers=[], seed=3, workers=n, **MATCH) for n in (1, 3))
    assert (team.workers, team.seed, team.replays) == (3, 3, True)
    assert np.array_equal(one.matrix, team.matrix)


def test_at_the_memory_cap_it_keeps_searching():
    hadqubo.solve(156, multipliers=[], **MATCH)
    tracemalloc.start()
    result = hadqubo.solve(332, multipliers=[], max_memory="24M", time_limit=1.5, seed=1, **MATCH)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 24 * 2**20
    assert (result.found, result.is_exhausted) == (False, False)
    assert result.stages[0].list_sizes[0] > 2**16


def test_ctrl_c_during_a_match_names_the_stage_and_its_pools():
    def interrupt(so_far):
        if so_far.activity and so_far.activity.list_sizes and so_far.expected_seconds:
            raise KeyboardInterrupt

    with pytest.raises(hadqubo.Interrupted) as caught:
        hadqubo.solve(356, multipliers=[], progress=interrupt, **MATCH)
    assert caught.value.result.stages[0].bits > 70


def test_an_order_out_of_reach_is_told_so_first(cli):
    outcome = cli("solve 668 --multipliers none --sampler tabu --time-limit 0.2")
    assert outcome.code == 1
    assert outcome.err.startswith("Order 668 looks out of reach") and "years" in outcome.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("12 --formulation spin-vectors --decompose match", "share no product"),
        ("92 --max-memory lots", "such as 500M"),
        ("92 --max-memory 500", "at least 16M"),
        ("24 --formulation bordered", "20 and 28"),
        ("2044 --multipliers none --decompose match", "limited to"),
    ],
)
def test_refusals(cli, line, cause):
    outcome = cli(f"solve {line}")
    assert outcome.code == 2
    assert cause in outcome.err
