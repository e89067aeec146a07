"""Sharing effort among candidates, by what their estimates promise and by how long they have failed.

docs/search.md gives the reasoning, and docs/tuning.md says how the constants were measured.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from itertools import cycle, islice

from hadqubo.common import clock
from hadqubo.search.methods.estimate import Estimate, priority
from hadqubo.search.planning.candidate import Candidate

ANY_CLASS_REACH = 32
"""Up to this order a search for equivalence classes uses every formulation, in rotation.

Structures leave out most classes, and spin vectors seldom give the most symmetric ones.
"""


class Turns:
    """Hands out candidates one turn at a time. The caller adds each turn's effort to `spent`."""

    def __init__(self, plan: Sequence[Candidate]) -> None:
        self._plan = plan
        self._retired = set[Candidate]()
        self._revised: dict[Candidate, Estimate] = {}
        self.spent = dict.fromkeys(plan, 0)

    def revise(self, candidate: Candidate, estimate: Estimate) -> None:
        """Take the cost that a candidate's own work has shown."""
        if len(self._plan) > 1:
            self._revised[candidate] = estimate._replace(chance=candidate.estimate.chance)

    def retire(self, candidate: Candidate) -> None:
        """Give no more turns to a candidate that has nothing left to try."""
        self._retired.add(candidate)

    def __iter__(self) -> Iterator[Candidate]:
        if len(self._plan) == 1:
            while not self._retired:
                yield self._plan[0]
            return
        queue = [(priority(each.best_case, 0), index) for index, each in enumerate(self._plan)]
        heapq.heapify(queue)
        weighed = set[Candidate]()
        while queue:
            index = queue[0][1]
            candidate = self._plan[index]
            if candidate in weighed:
                yield candidate
            weighed.add(candidate)
            if candidate in self._retired:
                heapq.heappop(queue)
            else:
                estimate = self._revised.get(candidate) or candidate.estimate
                heapq.heapreplace(queue, (priority(estimate, self.spent[candidate]), index))

    def in_rotation(self) -> Iterator[Candidate]:
        """For variety rather than speed: the candidate with the most spins has every other turn."""
        freest = max(self._plan, key=lambda candidate: candidate.task.size.spins)
        for candidate in cycle(self._plan):
            if len(self._retired) == len(self._plan):
                return
            yield from (each for each in (freest, candidate) if each not in self._retired)


def most_promising(plan: Sequence[Candidate], deadline: float = math.inf) -> Candidate:
    """The candidate that will have the first turn; or the best of those weighed by the deadline."""
    best = None
    for candidate in sorted(plan, key=lambda each: priority(each.best_case, 0)):
        if best and (
            priority(candidate.best_case, 0) >= priority(best.estimate, 0) or clock.now() > deadline
        ):
            break
        best = min(best or candidate, candidate, key=lambda each: priority(each.estimate, 0))
    assert best
    return best


def first_to_have_turns(plan: Sequence[Candidate], count: int, effort: int) -> list[Candidate]:
    """The candidates that would have one of the first `count` turns, each of this effort."""
    turns = Turns(plan)
    chosen = []
    for candidate in islice(turns, count):
        turns.spent[candidate] += effort
        chosen.append(candidate)
    return list(dict.fromkeys(chosen))
