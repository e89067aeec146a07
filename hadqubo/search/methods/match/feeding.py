"""What feeds the pools of a match, and the way of a sampler that has a kernel for it."""

import abc
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from hadqubo.common.stop import Stop
from hadqubo.search.methods.match import costs
from hadqubo.search.methods.match.pool import Pool, States
from hadqubo.search.methods.match.splitting import Block
from hadqubo.search.sampling.seeded import SeededSampler

_OFFERS_PER_STATE_KEPT = 1.4
_STEPS_PER_PIECE = 2**17  # a few milliseconds
_STATES_PER_PIECE = 2**15
_LEAST_NOVELTY = 0.1
_STARVED = 0.5  # of its list, below which a pool that meets little new has run out of flat states
_MOST_HASTE = 2**16
_LEAST_STARVED_RATE = 2**-8  # offers in a step, before haste multiplies it
_OFFERS_PER_STATE = 4  # of all that a block has; more would add almost nothing
_OFFERS_TO_RISE = 2**11  # in fewer, a walk's threshold cannot drift up to the roughest states


class Feeder(abc.ABC):
    """Walks on the blocks, and offers their pools what it meets.

    Attributes:
        pools: One for each distinct block.
        growth: The factor by which the lists should grow between joins, once a match is near.
        first_entries: The size of the first lists.
        least_entries: What the lists gain from the least work that is worth a call.
        ending: What ended the sampler's work for good, to be raised once its last answers have been joined.
    """

    growth: float
    first_entries: float
    least_entries = 0.0
    ending: Exception | None = None

    def __init__(self, blocks: Iterable[Block], sampler: SeededSampler) -> None:
        self.pools = [Pool(block) for block in blocks]
        self._sampler = sampler

    @abc.abstractmethod
    def feed(self, entries: float, list_entries: float) -> float:
        """Do the work that is due for so many more entries, in lists of so many in all.

        Returns:
            The nominal seconds that it took.
        """


class _Piece(NamedTuple):
    steps: int
    offers: int
    seed: int


class KernelFeeder(Feeder):
    """For a sampler that walks blocks itself. Each piece of a walk counts as a call."""

    growth = 1.9
    first_entries = 2**12

    def __init__(self, blocks: Iterable[Block], sampler: SeededSampler) -> None:
        super().__init__(blocks, sampler)
        adapter = sampler.adapter
        self._walks = {
            pool: adapter.sampler.walk_block(pool.block.table, **adapter.parameters) for pool in self.pools
        }
        self._haste = dict.fromkeys(self.pools, 1)

    def feed(self, entries: float, list_entries: float) -> float:
        """The pieces of each walk are shared among the team."""
        return sum(self._feed(pool, entries, pool.vectors_for(list_entries)) for pool in self.pools)

    def _feed(self, pool: Pool, entries: float, list_size: int) -> float:
        sampler = self._sampler
        block = pool.block
        steps = math.ceil(costs.steps_per_entry(len(block.row_images)) * entries)
        wanted = min(entries / len(block.row_images), list_size) + max(list_size - len(pool), 0)
        offers = math.ceil(_OFFERS_PER_STATE_KEPT * wanted / 2 / max(pool.novelty, _LEAST_NOVELTY))
        offers = min(offers, 2 * list_size)
        if 0 < len(pool) < _STARVED * list_size and pool.novelty < _LEAST_NOVELTY:
            self._haste[pool] = min(2 * self._haste[pool], _MOST_HASTE)
        if self._haste[pool] > 1:  # as many offers from fewer steps must take in rougher states
            spins = block.table.num_spins
            offers = min(offers, max(_OFFERS_PER_STATE << spins, _OFFERS_TO_RISE))
            rate = max(offers / steps, _LEAST_STARVED_RATE) * self._haste[pool]
            steps = math.ceil(offers / min(max(rate, 1), spins))
        count = math.ceil(max(steps / _STEPS_PER_PIECE, offers / _STATES_PER_PIECE))
        count += count % 2 * (count > 1)  # so that two workers finish together
        pieces = [_Piece(-(-steps // count), -(-offers // count), sampler.next_seed()) for _ in range(count)]
        walked = sampler.team.map(_walk_piece, (self._walks[pool], block, sampler.stop), pieces)
        for states, moves in walked:
            sampler.record(block.table.num_spins, len(states.bits), moves)
        if not sampler.stop.is_set():
            pool.add([states for states, _ in walked], list_size)
        return steps * costs.step_seconds(*block.table.linear.shape) + offers * costs.OFFER_SECONDS


def _walk_piece(shared: tuple[Any, Block, Stop], piece: _Piece) -> tuple[States, int]:
    walk, block, stop = shared
    offers, moves = walk.run(piece.steps, piece.offers, piece.seed, stop)
    return States.of(block, *offers), moves
