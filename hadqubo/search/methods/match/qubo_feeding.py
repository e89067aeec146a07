"""Feeding pools from any dimod sampler, by small QUBOs."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import BudgetSpentError
from hadqubo.search.methods.match import costs
from hadqubo.search.methods.match.feeding import Feeder
from hadqubo.search.methods.match.pool import Pool, States, packed
from hadqubo.search.methods.match.splitting import Block
from hadqubo.search.sampling.adapter import Query
from hadqubo.search.sampling.dialects import Hints
from hadqubo.search.sampling.seeded import SeededSampler

_READS = 100
_SWEEPS = 10
_BETA_RANGE = (1, 4)  # in units of one over the energy of a typical flip
_CONTROL_FLIPS = 2  # in an average read of the random control
_SHARING_PENALTY = 0.25  # on flipping two spins that share a product, in the same unit
_RESTART_CALLS = 50
_FIRST_MODELS = 2


class QuboFeeder(Feeder):
    """Each model is a local QUBO, and every distinct read is scored exactly and offered.

    Args:
        blocks: The distinct ones.
        sampler: Answers the QUBOs.
        cap: The most variables in one.
        tiles: How many go into one call. The blocks share them evenly, with a walk on each.
    """

    growth = 1.4

    def __init__(self, blocks: Iterable[Block], sampler: SeededSampler, cap: int, tiles: int) -> None:
        super().__init__(blocks, sampler)
        self._tiles = tiles
        owners = [self.pools[tile % len(self.pools)] for tile in range(max(tiles, len(self.pools)))]
        self._walks = [_Walk(pool, cap, np.random.default_rng(sampler.next_seed())) for pool in owners]
        entries_per_model = costs.STATES_PER_CALL * max(len(pool.block.row_images) for pool in self.pools)
        self.least_entries = entries_per_model * (tiles // len(self.pools)) if tiles > 1 else 0
        self.first_entries = max(_FIRST_MODELS * entries_per_model, self.least_entries)

    def feed(self, entries: float, list_entries: float) -> float:
        """The walks go on from where they were."""
        sampler = self._sampler
        offers: dict[Pool, list[States]] = {pool: [] for pool in self.pools}
        calls = 0
        try:
            for walks in self._calls_for(entries):
                if sampler.stop.is_set() or sampler.calls >= sampler.last_call:
                    break
                answers = sampler.sample_many([walk.query() for walk in walks])
                calls += 1
                for walk, flips in zip(walks, answers, strict=True):
                    offers[walk.pool].append(walk.advance(flips))
        except BudgetSpentError as error:
            self.ending = error
        for pool, states in offers.items():
            if states:
                pool.add(states, pool.vectors_for(list_entries))
        return calls * costs.call_seconds(sampler.adapter.capabilities, self._tiles)

    def _calls_for(self, entries: float) -> Iterator[list["_Walk"]]:
        """The walks of each call. Tiles cost nothing more, so if there is one for every walk, all go along."""
        if self._tiles >= len(self._walks) and self.least_entries:
            yield from [self._walks] * math.ceil(round(entries / self.least_entries, 6))
            return
        due = Counter(
            {
                walk: math.ceil(entries / len(walk.pool.block.row_images) / costs.STATES_PER_CALL)
                for walk in self._walks
            }
        )
        while walks := list(+due)[: self._tiles]:
            due.subtract(walks)
            yield walks


class _Walk:
    """On one block. It moves to the best new state that the reads of its last QUBO led to."""

    def __init__(self, pool: Pool, cap: int, rng: np.random.Generator) -> None:
        self.pool = pool
        self._cap = cap
        self._rng = rng
        self._shares_a_product = np.count_nonzero(pool.block.table.couplings, axis=0) > 0
        self._visited = set[bytes]()
        self._spins = self._restart()
        self._chosen = np.arange(0)

    def query(self) -> Query:
        """The QUBO for which spins to flip next. It is `local_model`'s, from the block's dense table."""
        table = self.pool.block.table
        spins = self._spins
        values = table.evaluate(spins[None])[0]
        changes = -2.0 * spins * (table.linear + table.couplings @ spins)
        squares = np.square(changes).sum(axis=0)
        delta_energies = squares + 2 * values @ changes
        chosen = np.sort(
            np.argsort(delta_energies + squares.mean() * self._rng.random(len(spins)))[: self._cap]
        )
        flip_energy = max(round(squares[chosen].mean()), 1)
        couplers = 2 * changes[:, chosen].T @ changes[:, chosen]
        couplers += flip_energy * _SHARING_PENALTY * self._shares_a_product[np.ix_(chosen, chosen)]
        bqm = dimod.BQM(delta_energies[chosen], np.triu(couplers, 1), values @ values, dimod.BINARY)
        beta_range = (_BETA_RANGE[0] / flip_energy, _BETA_RANGE[1] / flip_energy)
        density = _CONTROL_FLIPS / max(len(chosen), 2 * _CONTROL_FLIPS)
        self._chosen = chosen
        return Query(bqm, Hints(_READS, _SWEEPS, beta_range, density))

    def advance(self, flips: Spins) -> States:
        """Move on, and give the distinct states that the reads of the last query lead to."""
        block = self.pool.block
        distinct = {read.tobytes(): read for read in flips}
        states = np.tile(self._spins, (len(distinct), 1))
        states[:, self._chosen] *= -np.array(list(distinct.values()), np.int8).reshape(-1, len(self._chosen))
        values = block.table.evaluate(states)
        energies = np.square(values).sum(axis=1)
        self._visited.add(self._spins.tobytes())
        unvisited = (
            states[read] for read in np.argsort(energies) if states[read].tobytes() not in self._visited
        )
        best = next(unvisited, None)
        self._spins = self._restart() if best is None or len(self._visited) > _RESTART_CALLS else best
        is_allowed = ~values[:, len(block.origin) :].any(axis=1)
        return States.of(block, packed(states[is_allowed]), values[is_allowed], energies[is_allowed])

    def _restart(self) -> Spins:
        self._visited.clear()
        return self._rng.choice(np.array([-1, 1], np.int8), self.pool.block.table.num_spins)
