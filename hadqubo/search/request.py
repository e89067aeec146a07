"""What the user asked for, checked before any work starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hadqubo.common.checks import one_of, positive_number, whole_number
from hadqubo.common.errors import TooLargeError
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.matrix.orders import check_order
from hadqubo.model.tuning import Weights

DECOMPOSITIONS = ("auto", "none")
MAX_ORDER = 4096
MAX_ENTRIES = 2**28  # in all the matrices of a result: 2 GiB


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `hadqubo.solve`, which describes them."""

    order: int
    formulation: str = "auto"
    options: Mapping[str, Any] = field(default_factory=dict)
    sampler: Any = "auto"
    parameters: Mapping[str, Any] = field(default_factory=dict)
    weights: Mapping[str, float] = field(default_factory=dict)
    decompose: str = "auto"
    seed: int | None = None
    time_limit: float = 60.0
    count: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "order", check_order(self.order))  # NumPy's integers become plain
        if self.order > MAX_ORDER:
            raise TooLargeError(
                f"order {self.order:,} is too large to search for; the limit is {MAX_ORDER:,}"
            )
        whole_number("the count", self.count, most=MAX_ENTRIES // max(self.order**2, 256))
        one_of("formulation", self.formulation, ["auto", *FORMULATIONS])
        one_of("decomposition", self.decompose, DECOMPOSITIONS)
        positive_number("the time limit", self.time_limit, allow_infinite=True)
        Weights().updated(self.weights)
        if self.seed is not None:
            object.__setattr__(self, "seed", whole_number("the seed", self.seed, least=0))
