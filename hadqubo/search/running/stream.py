"""One seeded search: it gives the plan's candidates their turns, and checks what they claim."""

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from hadqubo.common import clock
from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import BudgetSpentError
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Session
from hadqubo.search.methods.steps import Claim, Step
from hadqubo.search.planning.sharing import ANY_CLASS_REACH, Turns, in_rotation
from hadqubo.search.request import Request
from hadqubo.search.result import Result, Trial
from hadqubo.search.running.trace import Trace


class Stream:
    """Effort is counted and never timed here, so the seed decides every step. Only `session.stop` ends it."""

    grace_seconds = 0.3

    def __init__(self, request: Request, plan: Sequence[Candidate], session: Session) -> None:
        self.request = request
        self.plan = plan
        self.session = session
        self._found: dict[Hashable, Matrix] = {}
        self._first: tuple[Candidate, Claim] | None = None
        self._trials: dict[Candidate, Trial] = {}
        self._trace = Trace()
        self._started = clock.now()
        self._ended: float | None = None

    @property
    def succeeded(self) -> bool:
        return len(self._found) >= self.request.count

    def run(self) -> None:
        self._started = clock.now()
        with suppress(BudgetSpentError):
            self._take_turns()
        self._ended = clock.now()

    def stop(self) -> None:
        self.session.stop.set()

    def _take_turns(self) -> None:
        turns = Turns(self.plan)
        effort_left = self.request.most_effort or math.inf
        running: dict[Candidate, Iterator[Step]] = {}
        wants_variety = self.request.inequivalent and self.request.order <= ANY_CLASS_REACH
        for candidate in in_rotation(self.plan) if wants_variety else turns:
            if candidate not in running:
                self._trials[candidate] = Trial(candidate.formulation, _generators(candidate))
                running[candidate] = candidate.start(self.request, self.session)
            calls_before = self.session.calls
            step = next(running[candidate])
            turns.spent[candidate] += max(step.effort, 1)
            self._take(candidate, step, self.session.calls - calls_before)
            effort_left -= step.effort
            if self.succeeded or self.session.stop.is_set() or effort_left < 0 or not candidate.size.spins:
                break

    def _take(self, candidate: Candidate, step: Step, calls: int) -> None:
        self._trials[candidate] = self._trials[candidate].plus(calls, step.energy)
        if self.request.trace:
            self._trace.extend(
                step.history if len(step.history) else [] if step.energy is None else [step.energy]
            )
        for claim in step.claims:
            if self.request.is_solved_by(claim.matrix) and (identity := self.request.identity(claim.matrix)):
                self._first = self._first or (candidate, claim)
                self._found.setdefault(identity, claim.matrix)
                if self.succeeded:
                    return

    def result(self) -> Result:
        """The state of the search now.

        Another thread may call this while the search runs, so it works on copies.
        """
        session = self.session
        matrices = list(self._found.values())
        trials = self._trials.copy()
        scored = {each: trial.best_energy for each, trial in trials.items() if trial.best_energy is not None}
        lowest = min(scored, key=scored.__getitem__, default=self.plan[0])
        leader, claim = self._first or (lowest, None)
        return Result(
            status="found" if len(matrices) >= self.request.count else "not-found",
            order=self.request.order,
            sampler=session.engine.name,
            seed=session.seed,
            search_seconds=(self._ended or clock.now()) - self._started,
            iterations=session.moves if session.engine.native else None,
            sampler_calls=session.calls,
            reads=session.reads,
            max_variables=session.max_variables,
            best_energy=scored.get(leader),
            count=self.request.count,
            checked=[matrix for matrix in matrices if len(matrix) == len(matrix.T)],
            vectors=matrices[0].T[1:] if matrices and "vectors" in self.request.options else None,
            sequences=dict(claim.sequences) if claim and claim.sequences else None,
            energy_trace=self._trace.points(),
            tried=list(trials.values()),
            **_described(leader),
        )


def _generators(candidate: Candidate) -> list[int] | None:
    return list(candidate.subgroup.generators) if candidate.subgroup else None


def _described(candidate: Candidate) -> dict[str, Any]:
    return {
        "formulation": candidate.formulation,
        "decompose": candidate.decompose,
        "multipliers": _generators(candidate),
        "subgroup": sorted(candidate.subgroup.elements) if candidate.subgroup else None,
    }
