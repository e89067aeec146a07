"""Groups as a user states them: directly, or as a CQM's constraints."""

import dimod
import numpy as np
import pytest

from hadqubo import InputError, PairExchangeSampler, formulate, is_hadamard
from tests.samplers.cases import keeps_counts, random_bqm, rows

sampler = PairExchangeSampler()
a, b, c, d = dimod.Binaries("abcd")
s, t, u = dimod.Spins("stu")


def cqm_of(objective, *constraints):
    cqm = dimod.CQM()
    cqm.set_objective(objective)
    for number, constraint in enumerate(constraints, start=1):
        cqm.add_constraint(constraint, label=f"rule{number}")
    return cqm


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("ones", range(7))
def test_every_count_is_kept_and_the_best_state_is_found(vartype, ones):
    bqm = random_bqm(12, vartype)
    groups = [(range(0, 12, 2), ones), ([1, 5, 7], 1), ([], 0)]
    sampleset = sampler.sample(bqm, groups=groups, num_reads=20, num_sweeps=100, seed=1)
    everything = dimod.ExactSolver().sample(bqm)
    assert keeps_counts(sampleset, groups).all()
    assert sampleset.first.energy == everything.record.energy[keeps_counts(everything, groups)].min()


def test_members_may_come_in_any_order_and_any_container():
    bqm = random_bqm(8)
    first, *others = (
        sampler.sample(bqm, groups=iter([(members, 2)]), num_reads=20, num_sweeps=1, seed=1).record.sample
        for members in ([1, 3, 4, 6], (6, 1, 4, 3), {4, 6, 3, 1}, np.array([3, 1, 6, 4]), iter([4, 3, 1, 6]))
    )
    for other in others:
        np.testing.assert_array_equal(other, first)


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ([("ab", 1), ("bc", 1)], "overlap.*'b'"),
        ([("aa", 1)], "'a' is listed more than once"),
        ([("a", 1), ("bc", 3)], "group 2 has 2 variables, so exactly 3"),
        ([("ab", -1)], "exactly -1"),
        ([("ab", 1.5)], "count of group 1"),
        ([("az", 1)], "'z', which is not a variable"),
        ([["a", "b", "c"]], "must be a pair"),
        ((["a", "b", "c"], 2), "must be a pair"),
        (2, "list of pairs"),
    ],
)
def test_bad_groups_are_refused(groups, message):
    with pytest.raises(InputError, match=message):
        sampler.sample(a + b + c, groups=groups)


@pytest.mark.parametrize(
    "constraints",
    [
        [],
        [a + b + c == 2],
        [a + b == 0, c + d == 2],
        [3 - 0.1 * a - 0.1 * b - 0.1 * c == 2.8],
        [a + b + 0 * c == 1, c + d == 1],
        [s + t + u == -1, a + d == 1],
        [2 * a + 2 * b + s == 3],
        [dimod.Binary("e") + a == 1],
    ],
)
def test_cqm_samples_cover_the_feasible_states_and_reach_the_optimum(constraints):
    cqm = cqm_of(a - 2 * b + 3 * a * c - b * d + s * t - 2 * a * u + t + 5, *constraints)
    everything = dimod.ExactCQMSolver().sample_cqm(cqm)
    feasible = everything.filter(lambda row: row.is_feasible) if constraints else everything
    starts = sampler.sample_cqm(cqm, num_reads=2000, num_sweeps=0, seed=1)
    assert set(map(tuple, rows(starts, cqm.variables))) == set(map(tuple, rows(feasible, cqm.variables)))
    annealed = sampler.sample_cqm(cqm, num_reads=10, num_sweeps=100, seed=1, trace=True)
    assert annealed.record.is_feasible.all()
    assert annealed.first.energy == feasible.first.energy
    np.testing.assert_array_equal(annealed.info["energy_trace"][:, -1], annealed.record.energy)


def test_discrete_variable_is_a_group_of_one():
    cqm = cqm_of(3 * a + b + 2 * c)
    cqm.add_discrete("abc")
    assert sampler.sample_cqm(cqm, num_reads=5, seed=1).first.sample == {"a": 0, "b": 1, "c": 0}


def test_cqm_initial_state_may_mix_bits_and_spins():
    start = {"t": 1, "a": 0, "s": -1, "b": 1}
    cqm = cqm_of(a * s + b * t, a + b == 1, s + t == 0)
    assert sampler.sample_cqm(cqm, initial_states=start, num_sweeps=0).first.sample == start


def test_cqm_of_a_problem_gives_a_hadamard_matrix():
    problem = formulate(8, "spin-vectors")
    sampleset = sampler.sample_cqm(problem.to_cqm(), num_reads=20, seed=1)
    assert sampleset.record.is_feasible.all()
    assert is_hadamard(problem.decode(sampleset.first.sample))


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        ([a + b <= 1], "'rule1' is an inequality.*penalty"),
        ([a * b + c == 1], "'rule1' is quadratic"),
        ([a + 2 * b == 2], "'rule1' has unequal coefficients"),
        ([a + s == 1], "'rule1' has unequal coefficients"),
        ([a + b == 1, b + c == 1], "'rule2' overlaps constraint 'rule1' in variable 'b'"),
        ([a + b == 3], "'rule1' cannot hold"),
        ([a + b == -1], "'rule1' cannot hold"),
        ([s + t == 1], "'rule1' cannot hold"),
        ([dimod.Integer("n") + a == 1], "'n' is integer"),
        ([dimod.Real("r") + a == 1], "'r' is real"),
    ],
)
def test_other_constraints_are_refused_by_name(constraints, message):
    with pytest.raises(InputError, match=message):
        sampler.sample_cqm(cqm_of(a + b, *constraints))


def test_soft_constraint_is_refused():
    cqm = cqm_of(a + b)
    cqm.add_constraint(a + b == 1, label="wish", weight=2)
    with pytest.raises(InputError, match="'wish' is soft"):
        sampler.sample_cqm(cqm)


def test_only_a_bqm_takes_groups():
    with pytest.raises(InputError, match="from the constraints"):
        sampler.sample_cqm(cqm_of(a + b), groups=[("ab", 1)])
    with pytest.raises(InputError, match="its own groups"):
        sampler.sample_problem(formulate(4, "spin-vectors"), groups=[])
