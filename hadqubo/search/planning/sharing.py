"""Sharing effort among candidates, by what their coefficients promise and by how long they have failed.

Everything here is a base-2 logarithm, and effort is counted in flips weighed. docs/search.md gives
the reasoning, and docs/tuning.md says how the constants were measured.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from typing import NamedTuple

from hadqubo.model.difficulty import rarity
from hadqubo.search.candidate import Candidate

ANY_CLASS_REACH = 32
"""Up to this order a search for equivalence classes uses every formulation, in rotation.

Structures leave out most classes, and spin vectors seldom give the most symmetric ones.
"""

_LEAST_RARITY_PER_RESIDUAL = 1.5  # an optimistic guess, which spares stating most problems
_USUAL_RARITY_PER_RESIDUAL = 4
_MOST_WEIGHED = 45  # residuals; stating a larger problem just to weigh it would take longer than its turn
_HOPELESS = 44  # differences between costs above this say little
_SYMMETRY = 10  # solutions come in families of about this size, from negating and permuting rows
_AMPLE_FAMILIES = 10  # with fewer, tabu search is slower than the rarity suggests
_LEAST_CHANCE = -6
_FIRST_TURN = 2**14


def foreseen(plan: Sequence[Candidate], effort: int, turns: int) -> list[Candidate]:
    """The candidates that would have one of the first `turns` turns, each of this effort."""
    sharing = Turns(plan)
    chosen = []
    for candidate in islice(sharing, turns):
        sharing.spent[candidate] += effort
        chosen.append(candidate)
    return list(dict.fromkeys(chosen))


class Prospect(NamedTuple):
    """Base-2 logarithms of the flips that a solution should cost, and of the chance that there is one."""

    cost: float
    chance: float


def _prospect(candidate: Candidate, rarity: float) -> Prospect:
    families = candidate.size.spins - rarity - _SYMMETRY
    scarcity = min(max(_AMPLE_FAMILIES - families, 0), _AMPLE_FAMILIES) / 2
    hints = candidate.size.implied / 3  # each implied residual makes a search a little easier
    return Prospect(rarity / 2 - 2 + scarcity - hints, min(max(families, _LEAST_CHANCE), 0))


def prospects(plan: Sequence[Candidate], most_cost: float) -> dict[Candidate, Prospect]:
    """Those of the candidates that should cost no more than that."""
    hopeful = [
        each
        for each in plan
        if _prospect(each, _LEAST_RARITY_PER_RESIDUAL * each.size.independent).cost <= most_cost
    ]
    weighed = {each: _prospect(each, rarity(each.problem.system)) for each in hopeful}
    return {each: prospect for each, prospect in weighed.items() if prospect.cost <= most_cost}


def in_rotation(plan: Sequence[Candidate]) -> Iterator[Candidate]:
    """For variety rather than speed: the one with the most spins has every other turn."""
    freest = max(plan, key=lambda candidate: candidate.size.spins)
    for candidate in cycle(plan):
        yield from (freest, candidate)


class Turns:
    """Hands out candidates one turn at a time. The caller adds each turn's work to `spent`."""

    def __init__(self, plan: Sequence[Candidate]) -> None:
        self._plan = plan
        self.spent = dict.fromkeys(plan, 0)

    def __iter__(self) -> Iterator[Candidate]:
        while len(self._plan) == 1:
            yield self._plan[0]
        rarities: dict[int, float] = {}
        queue = [
            (self._debt(each, _LEAST_RARITY_PER_RESIDUAL * each.size.independent), index)
            for index, each in enumerate(self._plan)
        ]
        heapq.heapify(queue)
        while True:
            index = queue[0][1]
            candidate = self._plan[index]
            if index in rarities:
                yield candidate
            elif candidate.size.independent > _MOST_WEIGHED:
                rarities[index] = _USUAL_RARITY_PER_RESIDUAL * candidate.size.independent
            else:
                rarities[index] = rarity(candidate.problem.system)
            heapq.heapreplace(queue, (self._debt(candidate, rarities[index]), index))

    def _debt(self, candidate: Candidate, rarity: float) -> float:
        """The candidate with the least debt goes next."""
        if math.isinf(rarity):
            return rarity
        (cost, chance) = _prospect(candidate, rarity)
        spent = self.spent[candidate]
        if cost > _HOPELESS:
            cost = _HOPELESS + 2 * math.log2(1 + (cost - _HOPELESS) / 2)
        overdue = math.log2(1 + spent / (2**cost + _FIRST_TURN))
        return math.log2(spent + _FIRST_TURN) + cost / 2 + 2 * overdue - chance
