"""No decomposition: the sampler gets the whole problem, again and again."""

from collections.abc import Iterator
from itertools import chain, repeat
from typing import Any

import numpy as np

from hadqubo.model.problem import Problem
from hadqubo.search.engine import Session
from hadqubo.search.methods.steps import Step, judge
from hadqubo.search.sampling.dialects import Hints

_BRIEF_READ = 2_000_000
"""Variable updates in a first read, so that even a short time limit sees an energy."""

_READ_EFFORT = 2000


def sample_natively(problem: Problem, session: Session, traced: bool) -> Iterator[Step]:
    """Run one of our samplers on the residuals themselves."""
    job = session.engine.sampler.prepare(problem, trace=traced, **session.engine.parameters)
    while True:
        reads = job.run(session.next_seed(), session.stop)
        session.record(problem.system.num_spins, len(reads.states), reads.moves)
        step = judge(problem, reads.states, reads.moves)
        yield step if reads.trace is None else step._replace(history=reads.trace[~np.isnan(reads.trace)])


def sample_model(problem: Problem, model: Any, session: Session) -> Iterator[Step]:
    """Give any dimod sampler the BQM, a read at a time, so that a solution is noticed at once."""
    size = problem.size
    tuning = problem.tuning
    brief = max(1, _BRIEF_READ // max(size.variables + size.couplers // 20, 1))
    for sweeps in chain([brief] if 4 * brief < tuning.num_sweeps else [], repeat(tuning.num_sweeps)):
        spins = session.sample(model, Hints(1, sweeps, tuning.beta_range))
        yield judge(problem, spins[:, : problem.system.num_spins], _READ_EFFORT * len(spins))
