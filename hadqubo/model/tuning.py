"""What a formulation knows about sampling its problem well."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

from hadqubo.common.checks import one_of, positive_number


@dataclass(frozen=True)
class Weights:
    """The strength of each kind of penalty. Any positive values keep energy 0 at the solutions alone.

    Powers of two, and sums of a few of them, keep that 0 exact in floating point.

    Attributes:
        orthogonality: On each squared residual.
        product: On each auxiliary variable that differs from the product that it stands for.
        balance: On the squared miscount of each group.
        guide: On the squared miscount of each guide.
    """

    orthogonality: float = 1.0
    product: float = 1.5
    balance: float = 0.5
    guide: float = 0.5

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            positive_number(f"the {name} weight", value)

    def updated(self, changes: Mapping[str, float]) -> Weights:
        """A copy with some weights changed.

        Args:
            changes: New values, by the name of the attribute.

        Raises:
            InputError: If a name is unknown, or a value is not a positive number.

        >>> Weights().updated({"product": 2.0}).product
        2.0
        """
        for name in changes:
            one_of("weight", name, asdict(self))
        return replace(self, **changes)


@dataclass(frozen=True)
class Tuning:
    """Defaults for one problem. docs/tuning.md says how to measure them again.

    Attributes:
        weights: For the polynomial, the BQM and the CQM.
        beta_range: First and last inverse temperature for annealing the BQM at those weights.
        num_sweeps: Sweeps in one read of the BQM.
    """

    weights: Weights = field(default_factory=Weights)
    beta_range: tuple[float, float] = (2.0, 3.0)
    num_sweeps: int = 1000
