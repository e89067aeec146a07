"""One seeded search: it advances the plan's candidates, and checks what they claim."""

from collections.abc import Sequence

from hadqubo.common import clock
from hadqubo.common.arrays import Matrix
from hadqubo.matrix.check import is_hadamard
from hadqubo.search.engine import Session
from hadqubo.search.plan import Candidate
from hadqubo.search.request import Request
from hadqubo.search.result import Result, Status


class Stream:
    """Effort is counted and never timed here, so the seed decides every step. Only `session.stop` ends it."""

    def __init__(self, request: Request, plan: Sequence[Candidate], session: Session) -> None:
        self.request, self.plan, self.session = request, plan, session
        self.matrices: list[Matrix] = []
        self.best_energy: float | None = None
        self.started = clock.now()
        self.ended: float | None = None

    def run(self) -> None:
        self.started = clock.now()
        for step in self.plan[0].start(self.request, self.session):
            if step.energy is not None and (self.best_energy is None or step.energy < self.best_energy):
                self.best_energy = step.energy
            self.matrices += [claim.matrix for claim in step.claims if is_hadamard(claim.matrix)][:1]
            if self.matrices or self.session.stop.is_set():
                break
        self.ended = clock.now()

    def result(self, otherwise: Status) -> Result:
        """The state of the search now, with the given status unless it has succeeded."""
        session, matrices = self.session, list(self.matrices)
        return Result(
            status="found" if matrices else otherwise,
            order=self.request.order,
            formulation=self.plan[0].formulation,
            sampler=session.engine.name,
            decompose=self.plan[0].decompose,
            seed=session.seed,
            search_seconds=(self.ended or clock.now()) - self.started,
            iterations=session.moves if session.engine.native else None,
            sampler_calls=session.calls,
            reads=session.reads,
            max_variables=session.max_variables,
            best_energy=self.best_energy,
            matrices=matrices,
        )
