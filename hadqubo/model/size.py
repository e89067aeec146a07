"""How large a problem's models are, known before anything is built, and the limits on that."""

from collections.abc import Sequence
from dataclasses import dataclass

from hadqubo.common.errors import TooLargeError

KINDS = ("bqm", "cqm", "polynomial", "nonlinear")
"""The models that can be derived from a problem."""

MAX_TERMS = 8_000_000
"""Terms in all residuals together. Building them takes about 100 bytes each."""

MAX_COUPLERS = {"bqm": 10_000_000, "cqm": 10_000_000, "polynomial": 2_000_000}
"""By kind of model. A polynomial spends a Python frozenset on every term."""


@dataclass(frozen=True)
class Size:
    """Counts for one problem.

    Attributes:
        spins: Unknown signs.
        residuals: Quadratic forms that must be zero.
        terms: Products summed in all residuals together, before equal ones are merged.
        auxiliaries: Distinct products of two spins, each a further variable of the BQM.
        couplers: Quadratic terms of the BQM.
        exact: False where `auxiliaries` and `couplers` are upper bounds.
        implied: How many of the residuals follow from the others.
        blocks: The spins in each of the blocks that share no product, if there are several.
        rarity: As `hadqubo.model.difficulty` defines it, where a formula gives it.
    """

    spins: int
    residuals: int
    terms: int
    auxiliaries: int
    couplers: int
    exact: bool = True
    implied: int = 0
    blocks: Sequence[int] = ()
    rarity: float | None = None

    @property
    def independent(self) -> int:
        """The residuals that do not follow from others."""
        return max(self.residuals - self.implied, 0)

    @property
    def variables(self) -> int:
        """Variables of the BQM and of the CQM."""
        return self.spins + self.auxiliaries

    def check_system(self, subject: str) -> None:
        """Refuse to state residuals that would not fit in memory.

        Args:
            subject: What the message calls the problem, such as ``"turyn at order 188"``.

        Raises:
            TooLargeError: If there are more than `MAX_TERMS` terms.
        """
        if self.terms > MAX_TERMS:
            raise TooLargeError(
                f"{subject} is too large to build: {self.spins:,} spins and {self.terms:,} terms, "
                f"where the limit is {MAX_TERMS:,} terms"
            )

    def check_model(self, kind: str, subject: str) -> None:
        """Refuse to derive a model that would not fit in memory.

        Args:
            kind: ``"bqm"``, ``"cqm"``, ``"polynomial"`` or ``"nonlinear"``.
            subject: What the message calls the problem.

        Raises:
            TooLargeError: If there are more couplers than `MAX_COUPLERS` allows that kind. A nonlinear
                model has none, and only the limit of `check_system`.
        """
        if kind == "nonlinear":
            self.check_system(subject)
        elif self.couplers > MAX_COUPLERS[kind]:
            about = "" if self.exact else "up to "
            raise TooLargeError(
                f"the {kind if kind == 'polynomial' else kind.upper()} for {subject} is too large to build: "
                f"{about}{self.variables:,} variables and {self.couplers:,} couplers, "
                f"where the limit is {MAX_COUPLERS[kind]:,} couplers"
            )
