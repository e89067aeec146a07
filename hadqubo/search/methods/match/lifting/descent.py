"""The lift itself: depth first through the stages, handing each stage's best matches to the next."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from hadqubo.common import clock
from hadqubo.common.arrays import Floats, Integers, Spins
from hadqubo.formulations.groups import Structure
from hadqubo.search.methods.match import costs
from hadqubo.search.methods.match.join import FEW_PAIRS, Join, VectorList, join_directly
from hadqubo.search.methods.match.lifting import chains
from hadqubo.search.methods.match.lifting.cells import cells_of
from hadqubo.search.methods.match.lifting.chains import FAN, Chain, StageShape
from hadqubo.search.methods.match.lifting.equations import Equations, equations_of
from hadqubo.search.methods.match.lifting.pools import StagePool
from hadqubo.search.methods.match.progress import Advance
from hadqubo.search.result import Stage
from hadqubo.search.sampling.seeded import SeededSampler

Blocks: TypeAlias = tuple[tuple[int, ...], ...]
"""For each of the four blocks, a state for each cell."""

# docs/tuning.md says how to measure these again.
_FIRST_SIZE = 2**11
_GROWTH = 1.15  # of a stage's lists, after a visit that found nothing
_GROWTH_AT_FIRST = 1.7  # where no parent can be to blame
_WIDEST_START = 2**16  # the first stage's lists grow to this even while they match, for variety
_WIDEST_CHOICE = 4  # a long list holds at most one candidate in so many, since the rest are too rough to help
_SHORT_LIST = 2**12
_MATCHES_WEIGHED = 256
_JOIN_SHARE = 1.0  # of what the lists and their parents cost, which is spent on joining them
_PATIENCE = 5  # times a visit's cost, which its matches may spend at the later stages
_DAMPING = 0.7  # of a correction to the centres
_NO_START_PENALTY = 30
_SAMPLE = 256
_TRIAL_SECONDS = 1.5e-10  # for each equation
_OFFER_SECONDS = 5e-8
_BYTES_PER_ENTRY = 1500  # of four pools and their join


@dataclass
class _Level:
    """One stage, and what the search has learnt about it."""

    equations: Equations
    shape: StageShape
    report: Stage
    centres: Floats
    pools: dict[tuple[int, ...], StagePool] = field(default_factory=dict)  # by parent, since parents recur
    size: float = _FIRST_SIZE
    seconds: float = 0.0  # nominal
    visits: int = 0
    successes: int = 0


class _Matches(NamedTuple):
    entries: Integers  # a row for each match
    pairs: int
    is_exhaustive: bool


class Lift:
    """One search of a structure along one chain of quotients."""

    def __init__(self, structure: Structure, chain: Chain, sampler: SeededSampler) -> None:
        self._sampler = sampler
        self._rng = np.random.default_rng(sampler.next_seed())
        self._num_spins = structure.num_spins
        equations = list(equations_of(structure, chain.quotients))
        self._cells = cells_of(structure, chain.quotients, equations)
        names = [f"sums over {math.prod(quotient)} cosets" for quotient in chain.quotients[:-1]] + [
            "whole blocks"
        ]
        self._levels = [
            _Level(own, shape, Stage(name, "enumerated"), np.full(len(own.lags), 1 / 4))
            for own, shape, name in zip(equations, chain.shapes, names, strict=True)
        ]
        self._log_seconds = chain.log_seconds
        self._next_review = 0.0
        self._pool_bytes = 0
        self._has_no_start = False

    def advances(self) -> Iterator[Advance]:
        """One for each visit to a stage. They end only if the first stage is proved to have no solution."""
        nothing_fixed = ((0,) * len(self._cells),) * 4
        while not self._has_no_start:
            yield from self._descend(0, nothing_fixed)
            first = self._levels[0]
            first.size = max(first.size, min(first.size * 2, _WIDEST_START))

    def _descend(self, depth: int, parents: Blocks) -> Iterator[Advance]:
        level = self._levels[depth]
        before = level.seconds
        children = self._visit(depth, parents)
        is_last = depth == len(self._levels) - 1
        self._review()
        solutions = [self._spins(blocks) for blocks in children] if is_last else []
        yield Advance(
            level.seconds - before, solutions, [each.report for each in self._levels], self._log_seconds
        )
        # Siblings often fail for a reason that they share, so they get only a few times what their parent cost.
        deadline = self._seconds + _PATIENCE * (level.seconds - before + self._upstream(depth))
        for blocks in () if is_last else children:
            yield from self._descend(depth + 1, blocks)
            if self._seconds > deadline:
                break

    @property
    def _seconds(self) -> float:
        return sum(level.seconds for level in self._levels)

    def _upstream(self, depth: int) -> float:
        """What the earlier stages have cost for each parent that they gave this one."""
        return sum(each.seconds for each in self._levels[:depth]) / (self._levels[depth].visits + 2)

    def _visit(self, depth: int, parents: Blocks) -> list[Blocks]:
        """Fill a pool for each block, join them, and give the matches that most blocks stand behind."""
        level = self._levels[depth]
        sampler = self._sampler
        sampler.activity = level.report
        started = clock.now()
        new = [
            self._fill(depth, parent)
            for parent in dict.fromkeys(parents)
            if not self._has_pool(level, parent)
        ]
        pools = [level.pools[parent] for parent in parents]
        filled = clock.now()
        seconds = chains.VISIT_SECONDS + sum(len(each.vectors) for each in pools) * costs.SORT_SECONDS * 2
        seconds += sum(
            min(each.size, each.trials) * _OFFER_SECONDS + each.trials * len(each.origin) * _TRIAL_SECONDS
            for each in new
        )
        if new:
            self._recentre(level, pools)
        matches = self._join(level, pools, _JOIN_SHARE * (seconds + self._upstream(depth)))
        level.seconds += seconds + matches.pairs * costs.PAIR_SECONDS
        level.visits += 1
        level.successes += bool(len(matches.entries))
        report = level.report
        level.report = replace(
            report,
            pools="annealed" if any(each.is_annealed for each in pools) else report.pools,
            list_sizes=[len(each.vectors) for each in pools],
            sampler_seconds=report.sampler_seconds + filled - started,
            match_seconds=report.match_seconds + clock.now() - filled,
            pairs=report.pairs + matches.pairs,
        )
        if not len(matches.entries):
            is_complete = all(each.is_complete for each in pools)
            self._has_no_start = (
                not depth and is_complete and matches.is_exhaustive and not sampler.stop.is_set()
            )
            self._enlarge(level, pools, is_first=not depth)
            if not depth and not is_complete:
                level.pools.clear()  # nothing else would change
            return []
        gains = sum(pool.gains[entries] for pool, entries in zip(pools, matches.entries.T, strict=True))
        # The first stage has few matches. Once its best have had their turns, the others must too.
        temperature = 1 if depth else math.sqrt(level.visits)
        best = np.argsort(-gains / temperature - self._rng.gumbel(size=len(matches.entries)))[:FAN]
        return [tuple(map(StagePool.states, pools, match)) for match in matches.entries[best].tolist()]

    def _has_pool(self, level: _Level, parent: tuple[int, ...]) -> bool:
        pool = level.pools.get(parent)
        if pool and pool.is_saturated and level is not self._levels[0]:
            return True
        return bool(pool and (pool.is_complete or pool.size > level.size / 2))

    def _fill(self, depth: int, parent: tuple[int, ...]) -> StagePool:
        level = self._levels[depth]
        options = [cell.options(depth, state) for cell, state in zip(self._cells, parent, strict=True)]
        pool = level.pools[parent] = StagePool(
            options, level.equations, level.centres, int(level.size), self._sampler
        )
        self._pool_bytes += pool.nbytes
        return pool

    def _recentre(self, level: _Level, pools: list[StagePool]) -> None:
        """Favouring high gains pulls the shares down. Move the centres until four mean shares add up to 1."""
        if all(len(each.vectors) > _SAMPLE and not each.is_saturated for each in pools):
            means = sum(each.origin + _sample(each).mean(axis=0) for each in pools)
            shares = np.linalg.solve(level.equations.lags.T, means)
            level.centres = np.clip(level.centres + _DAMPING * (1 - shares) / 4, 0, 0.6)

    def _enlarge(self, level: _Level, pools: list[StagePool], is_first: bool) -> None:
        if is_first or not all(each.is_saturated for each in pools):
            entropy = max(each.entropy for each in pools)
            useful = 2**entropy if is_first else max(2**entropy / _WIDEST_CHOICE, _SHORT_LIST)
            affordable = self._sampler.max_memory / 2 / _BYTES_PER_ENTRY
            level.size = max(
                level.size,
                min(level.size * (_GROWTH_AT_FIRST if is_first else _GROWTH), useful + 1, affordable),
            )

    def _join(self, level: _Level, pools: list[StagePool], seconds: float) -> _Matches:
        nothing = _Matches(np.empty((0, 4), np.int64), 0, True)
        if not all(len(each.vectors) for each in pools):
            return nothing
        if not level.visits & (level.visits - 1):
            self._measure(level, pools)
        target = np.rint(level.equations.target - sum(each.origin for each in pools)).astype(np.int64)
        a, b, c, d = vectors = [each.vectors for each in pools]
        if max(len(a) * len(b), len(c) * len(d)) <= FEW_PAIRS:
            return _Matches(
                join_directly(vectors, target, self._rng), len(a) * len(b) + len(c) * len(d), True
            )
        steps = _lattice_steps(pools)
        target -= np.sum([each[0] for each in vectors], axis=0)
        if (target % steps).any():
            return nothing
        # A join keeps the first pair with each sum, so short lists are shuffled for variety.
        orders = {
            each: self._rng.permutation(len(each.vectors))
            for each in dict.fromkeys(pools)
            if len(each.vectors) <= _SHORT_LIST
        }
        rows = np.arange(len(steps))[None]
        lists = {
            each: VectorList(
                (
                    (each.vectors[orders.get(each, slice(None))] - each.vectors[0]) / steps.astype(np.float32)
                ).astype(np.int16),
                rows,
            )
            for each in dict.fromkeys(pools)
        }
        join = Join(
            [lists[each] for each in pools], target // steps, self._sampler.next_seed(), self._sampler.stop
        )
        is_last = level is self._levels[-1]
        found = [nothing.entries]
        pairs = 0
        spent = 0.0
        while spent < seconds and sum(map(len, found)) < (1 if is_last else _MATCHES_WEIGHED):
            if not (done := join.run(len(found) - 1, FAN if is_last else _MATCHES_WEIGHED)):
                break
            found.append(done.matches)
            pairs += done.pairs
            spent += done.pairs * costs.PAIR_SECONDS + costs.ROUND_SECONDS
        entries = np.concatenate(found)
        for place, pool in enumerate(pools):
            if pool in orders:
                entries[:, place] = orders[pool][entries[:, place]]
        return _Matches(entries, pairs, spent < seconds)

    def _measure(self, level: _Level, pools: list[StagePool]) -> None:
        """Replace the guess at a stage's shape by what its pools show."""
        steps = _lattice_steps(pools)
        samples = [_sample(each) / steps for each in pools]
        centred = [each - each.mean(axis=0) for each in samples]
        covariance = sum(each.T @ each / len(each) for each in centred)
        bits = np.linalg.slogdet(2 * math.pi * covariance + np.eye(len(centred[0].T)))[1] / math.log(4)
        shape = level.shape._replace(entropy=sum(each.entropy for each in pools) / 4)
        rarity = bits + shape.bits_saved(math.log2(level.size))
        weight = 1 / (1 + level.visits.bit_length())
        level.shape = shape._replace(
            rarity=weight * rarity + (1 - weight) * level.shape.rarity,
            entropy=weight * shape.entropy + (1 - weight) * level.shape.entropy,
        )
        level.report = replace(level.report, bits=round(float(bits), 1))

    def _review(self) -> None:
        """Now and then, estimate afresh, and free the cells' tables if memory is short."""
        if self._seconds > self._next_review:
            self._next_review = 1.3 * self._seconds
            # The model knows nothing of parity, so a search that has outlasted it is judged by its record.
            outlasted = self._seconds * (1 if self._levels[0].successes else _NO_START_PENALTY)
            self._log_seconds = max(
                chains.log_seconds([level.shape for level in self._levels]), math.log2(outlasted)
            )
        held = self._sampler.bytes_held
        held[self] = self._pool_bytes + sum(cell.nbytes for cell in self._cells)
        if sum(held.values()) > self._sampler.max_memory / 4:
            held[self] = self._pool_bytes = 0
            for level in self._levels:
                level.pools.clear()
            for cell in self._cells:
                cell.forget()

    def _spins(self, blocks: Blocks) -> Spins:
        spins = np.empty((4, self._num_spins), np.int8)
        for cell, states in zip(self._cells, np.transpose(blocks), strict=True):
            spins[:, cell.spins] = cell.values(states)
        return spins.ravel()


def _sample(pool: StagePool) -> Integers:
    return pool.vectors[:: 1 + len(pool.vectors) // _SAMPLE]


def _lattice_steps(pools: list[StagePool]) -> Integers:
    """For each row, what the differences within each pool are multiples of."""
    steps: Integers = np.gcd.reduce(np.concatenate([_sample(each) - each.vectors[0] for each in pools]))
    return np.maximum(steps, 1)
