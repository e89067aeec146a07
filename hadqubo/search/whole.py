"""No decomposition: the sampler gets the whole problem, again and again."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from itertools import chain, repeat

from hadqubo.common import clock
from hadqubo.model.problem import Problem
from hadqubo.search.dialects import Hints
from hadqubo.search.engine import Session
from hadqubo.search.steps import Step, judge

_BRIEF_READ = 2_000_000
"""Variable updates in a first read, so that even a short time limit sees an energy."""

_READ_EFFORT = 2000


def sample_natively(problem: Problem, session: Session) -> Iterator[Step]:
    """Run one of our samplers on the residuals themselves."""
    job = session.engine.sampler.prepare(problem, **session.engine.parameters)
    while True:
        reads = job.run(session.next_seed(), session.stop)
        session.record(problem.system.num_spins, len(reads.states), reads.moves)
        yield judge(problem, reads.states, reads.moves)


def sample_bqm(problem: Problem, session: Session, weights: Mapping[str, float]) -> Iterator[Step]:
    """Give any dimod sampler the BQM, a read at a time, so that a solution is noticed at once."""
    with clock.paused():
        import_module("hadqubo.model.penalties")
    bqm, tuning = problem.to_bqm(**weights), problem.tuning
    brief = max(1, _BRIEF_READ // max(bqm.num_variables + bqm.num_interactions // 20, 1))
    for sweeps in chain([brief] if 4 * brief < tuning.num_sweeps else [], repeat(tuning.num_sweeps)):
        spins = session.sample(bqm, Hints(1, sweeps, tuning.beta_range))
        yield judge(problem, spins[:, : problem.system.num_spins], _READ_EFFORT * len(spins))
