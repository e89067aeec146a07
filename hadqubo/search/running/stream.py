"""One seeded search: it gives the plan's candidates their turns, and checks what they claim."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress

from hadqubo.common import clock
from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import BudgetSpentError
from hadqubo.model.problem import Solution
from hadqubo.search.methods.steps import Step
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.outlook import Reserve
from hadqubo.search.planning.turns import ANY_CLASS_REACH, Turns
from hadqubo.search.request import Request
from hadqubo.search.result import Result, Stage, Trial
from hadqubo.search.running.trace import Trace
from hadqubo.search.sampling.seeded import SeededSampler


class Stream:
    """Effort is counted and never timed here, so the seed decides every step. Only `stop` ends it early.

    Args:
        request: What to find.
        plan: Where to look.
        sampler: This stream's own.
        started: The time on the search's clock from which its seconds count.
        reserve: Gives more candidates, if those of the plan take long.
    """

    grace_seconds = 0.3

    def __init__(
        self,
        request: Request,
        plan: Sequence[Candidate],
        sampler: SeededSampler,
        started: float,
        reserve: Reserve | None = None,
    ) -> None:
        self._request = request
        self._plan = plan
        self._sampler = sampler
        self._reserve = reserve
        self._nominal_seconds = 0.0
        self._is_exhausted = False
        self._started = started
        self._ended: float | None = None
        self._found: dict[Hashable, Matrix] = {}
        self._first: tuple[Candidate, Solution] | None = None
        self._trials: dict[Candidate, Trial] = {}
        self._stages: dict[Candidate, list[Stage]] = {}
        self._log_seconds: dict[Candidate, float] = {}
        self._traces = defaultdict[Candidate, Trace](Trace)

    def run(self) -> None:
        """Search until all is found, nothing is left to try, or `stop` is called."""
        with suppress(BudgetSpentError):
            self._take_turns()
        self._ended = clock.now()

    def stop(self) -> None:
        """Ask `run` to return after the step under way."""
        self._sampler.stop.set()

    @property
    def _has_succeeded(self) -> bool:
        return len(self._found) >= self._request.count

    def _take_turns(self) -> None:
        request = self._request
        sampler = self._sampler
        turns = Turns(self._plan)
        effort_left = request.most_effort or math.inf
        under_way: dict[Candidate, Iterator[Step]] = {}
        wants_variety = request.inequivalent and request.order <= ANY_CLASS_REACH
        for candidate in turns.in_rotation() if wants_variety else turns:
            if candidate not in under_way:
                statement = candidate.task.statement
                self._trials[candidate] = Trial(
                    statement.formulation, statement.multipliers, structure_name=statement.structure_name
                )
                under_way[candidate] = candidate.steps(sampler)
            calls_before = sampler.calls
            step = next(under_way[candidate], None)
            if step is None or not candidate.task.size.spins:
                turns.retire(candidate)
            if step is not None:
                turns.spent[candidate] += max(step.effort, 1)
                if step.estimate:
                    turns.revise(candidate, step.estimate)
                if step.estimate and candidate.is_likely:  # an estimate that has been outlasted was too low
                    spent = math.log2(turns.spent[candidate] * candidate.task.seconds_per_effort)
                    self._log_seconds[candidate] = max(step.estimate.log_seconds, spent + 1)
                self._nominal_seconds += step.effort * candidate.task.seconds_per_effort
                effort_left -= step.effort
                self._take(candidate, step, sampler.calls - calls_before)
            if self._has_succeeded or sampler.stop.is_set() or effort_left < 0:
                break
            if self._reserve and (self._nominal_seconds > self._reserve.after_seconds or turns.are_over):
                turns.add(self._reserve.candidates())
                self._reserve = None
        self._is_exhausted = turns.are_over

    def _take(self, candidate: Candidate, step: Step, calls: int) -> None:
        request = self._request
        self._trials[candidate] = self._trials[candidate].plus(calls, step.energy)
        self._stages[candidate] = list(step.stages)
        if request.trace and len(step.history):
            self._traces[candidate].extend(step.history)
        elif request.trace and step.energy is not None:
            self._traces[candidate].extend([step.energy])
        for claim in step.claims:
            if request.is_solved_by(claim.matrix) and (identity := request.identity(claim.matrix)):
                self._first = self._first or (candidate, claim)
                self._found.setdefault(identity, claim.matrix)
                if self._has_succeeded:
                    return

    def result(self) -> Result:
        """The state of the search now. Another thread may call this while it runs, so it works on copies."""
        request = self._request
        sampler = self._sampler
        capabilities = sampler.adapter.capabilities
        matrices = list(self._found.values())
        trials = self._trials.copy()
        scored = {each: trial.best_energy for each, trial in trials.items() if trial.best_energy is not None}
        expected = self._log_seconds.copy()
        nearest = expected or scored
        leader, claim = self._first or (
            min(nearest, key=nearest.__getitem__, default=next(iter(trials), self._plan[0])),
            None,
        )
        statement = leader.task.statement
        return Result(
            status="found" if len(matrices) >= request.count else "not-found",
            order=request.order,
            formulation=statement.formulation,
            multipliers=statement.multipliers,
            subgroup=sorted(statement.subgroup.elements) if statement.subgroup else None,
            structure=statement.structure_name,
            border=dict(claim.border) if claim and claim.border else None,
            decompose=leader.method.name,
            sampler=sampler.adapter.name,
            seed=sampler.seed,
            workers=sampler.team.size,
            is_exhausted=self._is_exhausted,
            replays=capabilities.takes_seed,
            search_seconds=(self._ended or clock.now()) - self._started,
            iterations=sampler.moves if capabilities.takes_system else None,
            sampler_calls=sampler.calls,
            reads=sampler.reads,
            max_variables=sampler.max_variables,
            best_energy=scored.get(leader, min(scored.values(), default=None)),
            count=request.count,
            skew=request.skew,
            symmetric=request.symmetric,
            checked=[matrix for matrix in matrices if len(matrix) == len(matrix.T)],
            vectors=matrices[0].T[1:] if matrices and "vectors" in request.options else None,
            sequences=dict(claim.sequences) if claim and claim.sequences else None,
            energy_trace=self._traces.get(leader, Trace()).points(),
            stages=self._stages.get(leader, []),
            activity=None if self._ended else sampler.activity,
            expected_seconds=max(2 ** min(expected[leader], 1000), self._nominal_seconds)
            if leader in expected
            else None,
            tried=list(trials.values()),
        )
