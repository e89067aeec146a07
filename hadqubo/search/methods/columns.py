"""Decomposition by columns: the sampler finds one column after another, each orthogonal to those so far.

The energy of a step is the number of columns still missing.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from hadqubo.common import clock
from hadqubo.common.arrays import Integers, Matrix, Spins
from hadqubo.matrix.operations import normalize
from hadqubo.matrix.partial import lacks_whole_columns_only
from hadqubo.model.small_qubos import column_model
from hadqubo.search.engine import Session
from hadqubo.search.methods.steps import Claim, Step
from hadqubo.search.sampling.dialects import Hints

_FIRST_READS = 50
_MOST_READS = 1000
"""Reads double at each dead end. Many quick ones beat a few good ones, since one of them clashes little."""

_BETA_RANGE = (0.8, 3)  # in units of one over the order
_PATIENCE = 20  # calls in a row that change nothing before some columns are dropped
_DROP = 8
_PASSES, _PART_SWEEPS = 15, 30  # for a column that has to be sampled in parts


class Growth(NamedTuple):
    """The columns that are never dropped (held as rows), how many are wanted in all, and their use."""

    fixed: Integers
    wanted: int
    assemble: Callable[[Integers], Matrix]
    is_fresh: bool = False  # the fixed column only saves a first call, since `assemble` normalises

    def step(self, columns: Integers, held_on_the_way: Integers | None = None) -> Step:
        missing = self.wanted - np.append(len(columns), [] if held_on_the_way is None else held_on_the_way)
        return Step(
            1, float(missing.min()), [] if missing[0] else [Claim(self.assemble(columns))], missing[1:]
        )


def fresh(order: int, vectors: int | None) -> Growth:
    """Growth from a column of ones."""
    wanted = order if vectors is None else vectors + 1
    return Growth(np.ones((1, order), np.int_), wanted, lambda columns: normalize(columns.T), True)


def completing(known: Matrix) -> Growth | None:
    """Growth of the missing columns or rows, or None if single entries are missing too."""
    for turn in (np.asarray, np.transpose):
        if lacks_whole_columns_only(turned := turn(known)):
            return Growth(turned.T[turned.any(axis=0)], len(known), partial(_fill_in, turn, known))
    return None


def _fill_in(turn: Callable[[Matrix], Matrix], known: Matrix, columns: Integers) -> Matrix:
    matrix = known.copy()
    is_missing = ~turn(known).any(axis=0)
    turn(matrix)[:, is_missing] = columns[len(columns) - is_missing.sum() :].T
    return matrix


def grow(growth: Growth, session: Session, cap: int) -> Iterator[Step]:
    """With any dimod sampler. At a dead end, the nearest miss replaces the columns that it clashes with."""
    rng = np.random.default_rng(session.next_seed())
    num_fixed = len(growth.fixed)
    columns = growth.fixed
    idle = 0
    reads = _FIRST_READS
    while True:
        before = columns
        if len(columns) < growth.wanted:
            samples = _sample_column(columns, reads, session, cap, rng).astype(np.int_)
            columns = _with_orthogonal(columns, samples)[: growth.wanted]
            if len(columns) == len(before):
                columns = _with_nearest_miss(before, samples, num_fixed)
                reads = min(2 * reads, _MOST_READS)
        idle = idle + 1 if columns is before else 0
        if idle == _PATIENCE:
            columns = np.concatenate((growth.fixed, rng.permutation(columns[num_fixed:])[_DROP:]))
            idle = 0
        yield growth.step(columns)
        if len(columns) == growth.wanted:
            columns = growth.fixed


def grow_in_kernel(growth: Growth, session: Session) -> Iterator[Step]:
    """The same with our tabu sampler, which runs the loop itself. Each read counts as a call."""
    with clock.paused():
        from hadqubo.samplers.tabu.column_growth import ColumnTabu
    fixed = growth.fixed[:0] if growth.is_fresh else growth.fixed
    while True:
        search = ColumnTabu(fixed, growth.wanted, **session.engine.parameters)
        missing = None
        while missing != 0:
            held, moves = search.advance(session.next_seed(), session.stop, session.last_call - session.calls)
            session.record(growth.fixed.shape[1], len(held), moves, calls=len(held))
            step = growth.step(search.columns, held)
            missing = step.energy
            yield step


def _sample_column(
    columns: Integers, reads: int, session: Session, cap: int, rng: np.random.Generator
) -> Spins:
    """Candidates for the next column. One of more than `cap` entries is annealed a random part at a time."""
    order = columns.shape[1]
    hints = Hints(reads, max(10, order // 3), (_BETA_RANGE[0] / order, _BETA_RANGE[1] / order))
    if order <= cap:
        return session.sample(column_model(columns), hints)
    hints = hints._replace(num_reads=1, num_sweeps=_PART_SWEEPS)
    best = rng.choice(np.array([-1, 1], np.int8), (1, order))
    for _ in range(_PASSES * -(-order // cap)):
        free = rng.choice(order, cap, replace=False)
        parts = session.sample(column_model(columns, free, best[0]), hints)
        states = np.tile(best, (len(parts), 1))
        states[:, free] = parts
        energies = np.square(states @ columns.T.astype(np.float64)).sum(axis=1)
        best = states[np.argsort(energies, kind="stable")[:1]]
        if not len(best) or not energies.min() or session.stop.is_set():
            break
    return best


def _with_orthogonal(columns: Integers, samples: Integers) -> Integers:
    for sample in samples[~(samples @ columns.T).any(axis=1)]:
        if not (columns @ sample).any():
            columns = np.vstack((columns, sample))
    return columns


def _with_nearest_miss(columns: Integers, samples: Integers, num_fixed: int) -> Integers:
    clashes = samples @ columns.T != 0
    usable = np.flatnonzero(~clashes[:, :num_fixed].any(axis=1))
    if not len(usable):
        return columns
    nearest = usable[clashes[usable].sum(axis=1).argmin()]
    return np.vstack((columns[~clashes[nearest]], samples[nearest]))
