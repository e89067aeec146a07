"""One seeded search: it gives the plan's candidates their turns, and checks what they claim."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from hadqubo.common import clock
from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import BudgetSpentError
from hadqubo.matrix.check import has_orthogonal_columns
from hadqubo.matrix.partial import agrees
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Session
from hadqubo.search.request import Request
from hadqubo.search.result import Result, Trial
from hadqubo.search.sharing import Turns
from hadqubo.search.steps import Claim, Step


class Stream:
    """Effort is counted and never timed here, so the seed decides every step. Only `session.stop` ends it."""

    grace_seconds = 0.3

    def __init__(self, request: Request, plan: Sequence[Candidate], session: Session) -> None:
        self.request, self.plan, self.session = request, plan, session
        self._found: dict[Hashable, Matrix] = {}
        self._first: tuple[Candidate, Claim] | None = None
        self._trials: dict[Candidate, Trial] = {}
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
        running: dict[Candidate, Iterator[Step]] = {}
        for candidate in turns:
            if candidate not in running:
                self._trials[candidate] = Trial(candidate.formulation, _generators(candidate))
                running[candidate] = candidate.start(self.request, self.session)
            calls_before = self.session.calls
            step = next(running[candidate])
            turns.spent[candidate] += max(step.effort, 1)
            self._take(candidate, step, self.session.calls - calls_before)
            if self.succeeded or self.session.stop.is_set():
                break

    def _take(self, candidate: Candidate, step: Step, calls: int) -> None:
        self._trials[candidate] = self._trials[candidate].plus(calls, step.energy)
        for claim in step.claims:
            if self._is_solution(claim.matrix):
                self._first = self._first or (candidate, claim)
                self._found.setdefault(self.request.identity(claim.matrix), claim.matrix)
                if self.succeeded:
                    return

    def _is_solution(self, matrix: Matrix) -> bool:
        """The exact check, which trusts nothing that a sampler or a method has said."""
        order, options = self.request.order, self.request.options
        return (
            matrix.shape == (order, options.get("vectors", order - 1) + 1)
            and has_orthogonal_columns(matrix)
            and ("vectors" not in options or bool((matrix[:, 0] == 1).all()))
            and ("known" not in options or agrees(matrix, options["known"]))
        )

    def result(self) -> Result:
        """The state of the search now.

        Another thread may call this while the search runs, so it works on copies.
        """
        session, matrices, trials = self.session, list(self._found.values()), self._trials.copy()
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
            matrices=[matrix for matrix in matrices if len(matrix) == len(matrix.T)],
            vectors=matrices[0].T[1:] if matrices and "vectors" in self.request.options else None,
            sequences=dict(claim.sequences) if claim and claim.sequences else None,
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
