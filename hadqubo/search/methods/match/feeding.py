"""Where pools come from: the sampler's own kernel, or small QUBOs for any other sampler."""

import abc
import math
from typing import Any, NamedTuple

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import BudgetSpentError
from hadqubo.common.stop import Stop
from hadqubo.search.methods.match import costs
from hadqubo.search.methods.match.pool import Pool, States, packed
from hadqubo.search.methods.match.splitting import Block
from hadqubo.search.sampling.dialects import Hints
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

_READS = 100
_SWEEPS = 10
_BETA_RANGE = (1, 4)  # in units of one over the energy of a typical flip
_CONTROL_FLIPS = 2  # in an average read of the random control
_SHARING_PENALTY = 0.25  # on flipping two spins that share a product, in the same unit
_RESTART_CALLS = 50


class Feeder(abc.ABC):
    """Walks on one block, and offers its pool what it meets.

    Attributes:
        pool: The pool.
        growth: The factor by which its list should grow between joins, once a match is near.
        ending: What ended the sampler's work for good, to be raised once its last answers have been joined.
    """

    growth: float
    ending: Exception | None = None

    def __init__(self, block: Block, sampler: SeededSampler) -> None:
        self.pool = Pool(block)
        self._sampler = sampler

    @abc.abstractmethod
    def feed(self, entries: float, list_size: int) -> float:
        """Do the work that is due for so many more entries of a list of so many vectors.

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

    def __init__(self, block: Block, sampler: SeededSampler) -> None:
        super().__init__(block, sampler)
        self._walk = sampler.adapter.sampler.walk_block(block.table, **sampler.adapter.parameters)
        self._haste = 1

    def feed(self, entries: float, list_size: int) -> float:
        """The pieces are shared among the team."""
        sampler = self._sampler
        block = self.pool.block
        steps = math.ceil(costs.steps_per_entry(len(block.row_images)) * entries)
        wanted = min(entries / len(block.row_images), list_size) + max(list_size - len(self.pool), 0)
        offers = math.ceil(_OFFERS_PER_STATE_KEPT * wanted / 2 / max(self.pool.novelty, _LEAST_NOVELTY))
        offers = min(offers, 2 * list_size)
        if 0 < len(self.pool) < _STARVED * list_size and self.pool.novelty < _LEAST_NOVELTY:
            self._haste = min(2 * self._haste, _MOST_HASTE)
        if self._haste > 1:  # as many offers from fewer steps must take in rougher states
            spins = block.table.num_spins
            offers = min(offers, max(_OFFERS_PER_STATE << spins, _OFFERS_TO_RISE))
            rate = max(offers / steps, _LEAST_STARVED_RATE) * self._haste
            steps = math.ceil(offers / min(max(rate, 1), spins))
        count = math.ceil(max(steps / _STEPS_PER_PIECE, offers / _STATES_PER_PIECE))
        count += count % 2 * (count > 1)  # so that two workers finish together
        pieces = [_Piece(-(-steps // count), -(-offers // count), sampler.next_seed()) for _ in range(count)]
        walked = sampler.team.map(_walk_piece, (self._walk, block, sampler.stop), pieces)
        for states, moves in walked:
            sampler.record(block.table.num_spins, len(states.bits), moves)
        if not sampler.stop.is_set():
            self.pool.add([states for states, _ in walked], list_size)
        return steps * costs.step_seconds(*block.table.linear.shape) + offers * costs.OFFER_SECONDS


def _walk_piece(shared: tuple[Any, Block, Stop], piece: _Piece) -> tuple[States, int]:
    walk, block, stop = shared
    offers, moves = walk.run(piece.steps, piece.offers, piece.seed, stop)
    return States.of(block, *offers), moves


class QuboFeeder(Feeder):
    """For any dimod sampler. Each call is a local QUBO, and every distinct read is scored exactly and offered."""

    growth = 1.4

    def __init__(self, block: Block, sampler: SeededSampler, cap: int) -> None:
        super().__init__(block, sampler)
        self._cap = cap
        self._rng = np.random.default_rng(sampler.next_seed())
        self._shares_a_product = np.count_nonzero(block.table.couplings, axis=0) > 0
        self._visited = set[bytes]()
        self._spins = self._restart()

    def feed(self, entries: float, list_size: int) -> float:
        """The walk goes on from where it was."""
        sampler = self._sampler
        calls = math.ceil(entries / len(self.pool.block.row_images) / costs.STATES_PER_CALL)
        offers: list[States] = []
        try:
            while len(offers) < calls and not sampler.stop.is_set() and sampler.calls < sampler.last_call:
                offers.append(self._call())
        except BudgetSpentError as error:
            self.ending = error
        if offers:
            self.pool.add(offers, list_size)
        return len(offers) * costs.call_seconds(sampler.adapter.capabilities)

    def _restart(self) -> Spins:
        self._visited.clear()
        return self._rng.choice(np.array([-1, 1], np.int8), self.pool.block.table.num_spins)

    def _call(self) -> States:
        block = self.pool.block
        states = self._proposals()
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

    def _proposals(self) -> Spins:
        """The distinct states that the reads of one local QUBO lead to. It is built as `local_model` is."""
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
        flips = self._sampler.sample(bqm, Hints(_READS, _SWEEPS, beta_range, density))
        distinct = {read.tobytes(): read for read in flips}
        states = np.tile(spins, (len(distinct), 1))
        states[:, chosen] *= -np.array(list(distinct.values()), np.int8).reshape(-1, len(chosen))
        return states
