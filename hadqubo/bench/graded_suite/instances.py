"""Which models are in the suite, and what is known of each. The tests check each grade that can be checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hadqubo.formulations.registry import formulate
from hadqubo.model.problem import Problem

GRADES = {
    "trivial": "At most 18 variables, so every state can be tried.",
    "easy": "A plain annealer or local search on the file finds a solution within seconds.",
    "hard": "hadqubo's own search, which uses the problem's structure, finds a solution of this model. "
    "Solvers that get only the file may well fail.",
    "known": "A solution of this model follows from a theorem or a published search. "
    "We have found none by searching the model.",
    "open": "No skew Hadamard matrix of this order was known in October 2026, so a solution would be new. "
    "This model may have none.",
}

_PALEY = "Paley's first construction (1933), normalised"
_TURYN = "Turyn-type sequences TT(36) of Kharaghani and Tayfeh-Rezaie, J. Combin. Des. 13 (2005)"
_OPEN = "Listed as open by Cati and Pasechnik, arXiv:2411.18897"


@dataclass(frozen=True)
class Instance:
    """One file of the suite.

    Attributes:
        grade: One of `GRADES`.
        order: The number of rows of the matrix.
        formulation: As for `formulate`, like `options`.
        kind: The kind of model.
        extension: The form of its file.
        source: For the grades that rest on other people's work, which work.
    """

    grade: str
    order: int
    formulation: str
    kind: str
    extension: str
    options: Mapping[str, Any] = field(default_factory=dict)
    source: str | None = None

    @property
    def file_name(self) -> str:
        """Such as ``2-easy-012-spin-vectors-bqm.qubo``, which sorts by grade and then by order."""
        rank = list(GRADES).index(self.grade) + 1
        skew = "skew-" if self.options.get("skew") else ""
        return f"{rank}-{self.grade}-{self.order:03}-{skew}{self.formulation}-{self.kind}.{self.extension}"

    @property
    def has_solution(self) -> bool:
        """Whether a solution of this very model is known to exist."""
        return self.grade != "open"

    def problem(self) -> Problem:
        """State it."""
        return formulate(self.order, self.formulation, **self.options)


INSTANCES = (
    Instance("trivial", 4, "spin-vectors", "bqm", "bqm"),
    Instance("trivial", 4, "spin-vectors", "cqm", "lp"),
    Instance("trivial", 12, "bordered", "bqm", "lp"),
    Instance("trivial", 12, "goethals-seidel", "nonlinear", "nl"),
    Instance("trivial", 12, "propus", "cqm", "cqm"),
    Instance("trivial", 20, "turyn", "bqm", "qubo"),
    Instance("trivial", 20, "williamson", "polynomial", "json"),
    Instance("easy", 8, "spin-vectors", "bqm", "qubo"),
    Instance("easy", 8, "spin-vectors", "cqm", "cqm"),
    Instance("easy", 20, "goethals-seidel", "bqm", "lp", {"skew": True}),
    Instance("easy", 28, "goethals-seidel", "bqm", "bqm"),
    Instance("easy", 28, "propus", "polynomial", "json"),
    Instance("easy", 36, "williamson", "nonlinear", "nl"),
    Instance("easy", 44, "turyn", "bqm", "bqm"),
    Instance("easy", 60, "baumert-hall", "bqm", "qubo"),
    Instance("hard", 16, "spin-vectors", "bqm", "qubo"),
    Instance("hard", 20, "spin-vectors", "cqm", "cqm"),
    Instance("hard", 24, "spin-vectors", "polynomial", "json"),
    Instance("hard", 60, "bordered", "cqm", "lp"),
    Instance("hard", 92, "goethals-seidel", "bqm", "bqm"),
    Instance("hard", 92, "williamson", "bqm", "lp"),
    Instance("hard", 116, "propus", "nonlinear", "nl"),
    Instance("hard", 140, "turyn", "bqm", "qubo"),
    Instance("hard", 156, "baumert-hall", "bqm", "bqm"),
    Instance("hard", 172, "goethals-seidel", "bqm", "bqm", {"multipliers": [6]}),
    Instance("hard", 292, "goethals-seidel", "polynomial", "json", {"multipliers": [2], "skew": True}),
    Instance("known", 44, "spin-vectors", "nonlinear", "nl", source=_PALEY),
    Instance("known", 428, "turyn", "nonlinear", "nl", source=_TURYN),
    Instance("open", 356, "goethals-seidel", "nonlinear", "nl", {"skew": True}, _OPEN),
    Instance("open", 404, "goethals-seidel", "nonlinear", "nl", {"skew": True}, _OPEN),
)
