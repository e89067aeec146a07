"""Sharing effort among candidates, by what their estimates promise and by how long they have failed.

docs/search.md gives the reasoning, and docs/tuning.md says how the constants were measured.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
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
        self._plan = list(plan)
        self._retired = set[Candidate]()
        self._revised: dict[Candidate, Estimate] = {}
        self.spent = dict.fromkeys(plan, 0)

    def add(self, candidates: Sequence[Candidate]) -> None:
        """Let more candidates have turns from now on."""
        self._plan += candidates
        self.spent |= dict.fromkeys(candidates, 0)

    def revise(self, candidate: Candidate, estimate: Estimate) -> None:
        """Take the cost that a candidate's own work has shown."""
        self._revised[candidate] = estimate._replace(chance=candidate.estimate.chance)

    def retire(self, candidate: Candidate) -> None:
        """Give no more turns to a candidate that has nothing left to try."""
        self._retired.add(candidate)

    @property
    def are_over(self) -> bool:
        """Whether every candidate has retired."""
        return len(self._retired) == len(self._plan)

    def __iter__(self) -> Iterator[Candidate]:
        while len(self._plan) == 1 and not self.are_over:
            yield self._plan[0]
        queue: list[tuple[float, int]] = []
        weighed = set[Candidate]()
        queued = 0
        while not self.are_over:
            for index in range(queued, len(self._plan)):
                heapq.heappush(queue, (priority(self._plan[index].best_case, 0), index))
            queued = len(self._plan)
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
            if self.are_over:
                return
            yield from (each for each in (freest, candidate) if each not in self._retired)


def quickest_likely(plan: Sequence[Candidate], deadline: float = math.inf) -> Candidate | None:
    """The candidate with the least estimate, of those weighed by the deadline that should hold solutions."""
    return _quickest(plan, lambda each: each.is_likely, deadline)


def best_bet(plan: Sequence[Candidate], deadline: float = math.inf) -> Candidate | None:
    """Likewise, but a space that is too small to count on will do if it has a fair chance."""
    return _quickest(plan, lambda each: each.is_likely or each.has_a_fair_chance, deadline)


def _quickest(
    plan: Sequence[Candidate], will_do: Callable[[Candidate], bool], deadline: float
) -> Candidate | None:
    best = None
    for candidate in sorted(plan, key=lambda each: each.best_case.log_seconds):
        if clock.now() > deadline or (best and candidate.best_case.log_seconds >= best.estimate.log_seconds):
            break
        if will_do(candidate) and (not best or candidate.estimate.log_seconds < best.estimate.log_seconds):
            best = candidate
    return best


def first_to_have_turns(plan: Sequence[Candidate], count: int, effort: int) -> list[Candidate]:
    """The candidates that would have one of the first `count` turns, each of this effort."""
    turns = Turns(plan)
    chosen = []
    for candidate in islice(turns, count):
        turns.spent[candidate] += effort
        chosen.append(candidate)
    return list(dict.fromkeys(chosen))
