"""The method ``columns``: the sampler finds one column after another, each orthogonal to those so far.

The energy of a step is the number of columns still missing.
"""

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Integers, Matrix, Spins
from hadqubo.common.errors import InputError
from hadqubo.common.stop import Stop
from hadqubo.matrix.operations import normalize
from hadqubo.matrix.partial import lacks_whole_columns_only
from hadqubo.model.problem import Solution
from hadqubo.model.small_qubos import column_model
from hadqubo.search.methods.estimate import FLIP_SECONDS, Estimate
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.lockstep import Walk, in_lockstep
from hadqubo.search.methods.steps import Step
from hadqubo.search.sampling.adapter import Query
from hadqubo.search.sampling.capabilities import Capabilities
from hadqubo.search.sampling.dialects import Hints
from hadqubo.search.sampling.seeded import SeededSampler

# Reads double at each dead end. Many quick ones beat a few good ones, since one of them clashes little.
_FIRST_READS = 50
_MOST_READS = 1000

_BETA_RANGE = (0.8, 3)  # in units of one over the order
_PATIENCE = 20  # calls in a row that change nothing before some columns are dropped
_DROP = 8

# For a column that has to be sampled in parts.
_PASSES = 15
_PART_SWEEPS = 30


class Columns(Method):
    """Growth of a matrix with no structure. Each column is the ground state of a small Ising model."""

    name = "columns"

    def check(self, task: Task) -> None:
        """Every column must be wholly known or wholly free."""
        if not _growth(task):
            raise InputError(
                "growing columns needs the formulation spin-vectors, with no column partly known, "
                "and neither skew nor symmetric; use --decompose local or auto"
            )
        self.check_takes_small_models(task)

    def estimate(self, task: Task, rarity: float) -> Estimate:
        """Only the speed against the other methods is modelled, since columns never meet the whole rarity."""
        walk = super().estimate(task, rarity)
        if not task.capabilities.takes_system:
            return walk
        orders_past_reach = min(task.request.order - task.capabilities.whole_matrix_reach, 100)
        return walk._replace(seconds_per_effort=FLIP_SECONDS * 2 ** (-orders_past_reach / 4))

    def call_size(self, task: Task) -> int:
        """A whole column, unless a cap binds. Columns that were asked for by name ignore the default cap."""
        request = task.request
        is_capped = request.decompose == "auto" or request.max_variables
        return min(request.order, request.cap) if is_capped else request.order

    def terms_held(self, task: Task) -> int:
        """It never builds the problem."""
        return 0

    def unstructured_reach(self, capabilities: Capabilities) -> float:
        """It can use no structure."""
        return math.inf

    def steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        """Each step is one call, or one run of a kernel that makes many."""
        growth = _growth(task)
        assert growth
        order = task.request.order
        if task.capabilities.grows_columns and order <= (task.request.max_variables or order):
            return _grow_in_kernel(growth, sampler)
        rng = np.random.default_rng(sampler.next_seed())
        return in_lockstep(
            [_grow(growth, self.call_size(task), rng, sampler.stop) for _ in range(task.tiles)], sampler
        )


class _Growth(NamedTuple):
    """The columns that are never dropped (held as rows), how many are wanted in all, and their use."""

    fixed: Integers
    wanted: int
    assemble: Callable[[Integers], Matrix]
    is_fresh: bool = False  # the fixed column only saves a first call, since `assemble` normalises

    def step(self, columns: Integers, held_on_the_way: Integers | None = None) -> Step:
        missing = self.wanted - np.append(len(columns), [] if held_on_the_way is None else held_on_the_way)
        claims = [] if missing[0] else [Solution(self.assemble(columns))]
        return Step(1, float(missing.min()), claims, missing[1:])


def _growth(task: Task) -> _Growth | None:
    """What to grow, or None if the problem has a structure or lacks single entries."""
    statement = task.statement
    if not statement.is_unstructured:
        return None
    known = statement.options.get("known")
    if known is None:
        wanted = statement.options.get("vectors", statement.order - 1) + 1
        return _Growth(np.ones((1, statement.order), np.int_), wanted, _normalized, is_fresh=True)
    for turn in (np.asarray, np.transpose):
        if lacks_whole_columns_only(turned := turn(known)):
            return _Growth(turned.T[turned.any(axis=0)], len(known), partial(_fill_in, turn, known))
    return None


def _normalized(columns: Integers) -> Matrix:
    return normalize(columns.T)


def _fill_in(turn: Callable[[Matrix], Matrix], known: Matrix, columns: Integers) -> Matrix:
    matrix = known.copy()
    is_missing = ~turn(known).any(axis=0)
    turn(matrix)[:, is_missing] = columns[len(columns) - is_missing.sum() :].T
    return matrix


def _grow(growth: _Growth, cap: int, rng: np.random.Generator, stop: Stop) -> Walk:
    """With any dimod sampler. At a dead end, the nearest miss replaces the columns that it clashes with."""
    num_fixed = len(growth.fixed)
    columns = growth.fixed
    idle_calls = 0
    reads = _FIRST_READS
    while True:
        before = columns
        if len(columns) < growth.wanted:
            samples = (yield from _sample_column(columns, reads, cap, rng, stop)).astype(np.int_)
            columns = _with_orthogonal(columns, samples)[: growth.wanted]
            if len(columns) == len(before):
                columns = _with_nearest_miss(before, samples, num_fixed)
                reads = min(2 * reads, _MOST_READS)
        idle_calls = idle_calls + 1 if columns is before else 0
        if idle_calls == _PATIENCE:
            columns = np.concatenate((growth.fixed, rng.permutation(columns[num_fixed:])[_DROP:]))
            idle_calls = 0
        yield growth.step(columns)
        if len(columns) == growth.wanted:
            columns = growth.fixed


def _grow_in_kernel(growth: _Growth, sampler: SeededSampler) -> Iterator[Step]:
    """The same with a sampler that runs the loop itself. Each read counts as a call."""
    fixed = growth.fixed[:0] if growth.is_fresh else growth.fixed
    adapter = sampler.adapter
    while True:
        search = adapter.sampler.grow_columns(fixed, growth.wanted, **adapter.parameters)
        missing = None
        while missing != 0:
            held, moves = search.advance(sampler.next_seed(), sampler.stop, sampler.last_call - sampler.calls)
            sampler.record(growth.fixed.shape[1], len(held), moves, calls=len(held))
            step = growth.step(search.columns, held)
            missing = step.energy
            yield step


def _sample_column(
    columns: Integers, reads: int, cap: int, rng: np.random.Generator, stop: Stop
) -> Generator[Query, Spins, Spins]:
    """Candidates for the next column. One of more than `cap` entries is annealed a random part at a time."""
    order = columns.shape[1]
    hints = Hints(reads, max(10, order // 3), (_BETA_RANGE[0] / order, _BETA_RANGE[1] / order))
    if order <= cap:
        return (yield Query(column_model(columns), hints))
    hints = hints._replace(num_reads=1, num_sweeps=_PART_SWEEPS)
    best = rng.choice(np.array([-1, 1], np.int8), (1, order))
    for _ in range(_PASSES * -(-order // cap)):
        free = rng.choice(order, cap, replace=False)
        parts = yield Query(column_model(columns, free, best[0]), hints)
        states = np.tile(best, (len(parts), 1))
        states[:, free] = parts
        energies = np.square(states @ columns.T.astype(np.float64)).sum(axis=1)
        best = states[np.argsort(energies, kind="stable")[:1]]
        if not len(best) or not energies.min() or stop.is_set():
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
