"""Running the searches of a plan, under one seed and one time limit."""

import secrets
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from hadqubo.build.prospects import T_MULTIPLIERS
from hadqubo.common.arrays import Integers
from hadqubo.constructions.way import Ingredient, Kind
from hadqubo.formulations.orbits import subgroup
from hadqubo.formulations.t_matrices import t_matrices, t_rows_from_support, t_rows_from_turyn
from hadqubo.search.request import Request
from hadqubo.search.result import Interrupted, Progress, Result
from hadqubo.search.running.run import run

# The flips, as powers of 2, that one support gets. They double from one to the next, since some hold nothing.
_FIRST_SUPPORT = 14
_LATER_SUPPORTS = 23


@dataclass
class Searches:
    """The searches of one `build`.

    Attributes:
        sampler, time_limit, workers, progress: As `build` got them.
        seed: If the user gave none, that of the first search once it has run.
        results: Of every search so far, whether it succeeded or not.
    """

    sampler: Any
    seed: int | None
    time_limit: float
    workers: int | None
    progress: Progress | None
    results: list[Result] = field(default_factory=list)

    @property
    def seconds_left(self) -> float:
        """Of the time limit."""
        return self.time_limit - sum(result.search_seconds for result in self.results)

    def find(self, wanted: Ingredient, patience: float | None) -> Integers | None:
        """Search for an ingredient. Give None once the time, or that many flips, have been spent."""
        if wanted.kind is not Kind.T_MATRICES:
            skew = wanted.kind is Kind.SKEW
            symmetric = wanted.kind is Kind.SYMMETRIC
            matrix = self._run(
                order=wanted.order, skew=skew, symmetric=symmetric, most_effort=patience
            ).matrix
            return None if matrix is None else matrix.astype(np.int8)
        if wanted.order in T_MULTIPLIERS:
            return self._on_random_supports(wanted.order)
        result = self._run(order=4 * wanted.order, formulation="turyn", most_effort=patience)
        return t_rows_from_turyn(result.sequences) if result.found and result.sequences else None

    def _on_random_supports(self, order: int) -> Integers | None:
        if self.seed is None:
            self.seed = secrets.randbits(32)
        group = subgroup(order, T_MULTIPLIERS[order])
        rng = np.random.default_rng(self.seed)
        for attempt in count():
            problem = t_matrices(group, rng.random(len(group.orbit_sizes)) < 0.5)
            effort = 2 ** min(_FIRST_SUPPORT + attempt, _LATER_SUPPORTS)
            self.workers = 1
            result = self._run(order=4 * order, problem=problem, most_effort=effort, quiet=attempt > 0)
            if result.found and result.sequences:
                return t_rows_from_support(result.sequences)
            if self.seconds_left <= 0:
                break
        return None

    def _run(self, quiet: bool = False, **what: Any) -> Result:
        time_limit = max(self.seconds_left, 1e-3)
        request = Request(
            sampler=self.sampler, seed=self.seed, time_limit=time_limit, workers=self.workers, **what
        )
        try:
            result = run(request, self.progress, quiet=quiet)
        except Interrupted as interruption:
            self.results.append(interruption.result)
            raise
        self.results.append(result)
        # Later searches take the first one's seed, so that it replays them all. On several workers another
        # stream could win, and then it would not.
        self.seed = result.seed
        self.workers = 1
        return result
