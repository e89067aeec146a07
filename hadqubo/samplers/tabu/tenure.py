"""How long a flipped spin rests."""

from hadqubo.common.checks import whole_number
from hadqubo.samplers.tabu.kernels.tabu_moves import MAX_TENURE

TENURE = 4


def short_tenure(count: int) -> int:
    """The default for a walk that weighs every flip of a BQM with so many variables."""
    return TENURE + count // 100


def read_tenure(requested: int | None, default: int = TENURE) -> int:
    """The user's tenure, checked, or else the default."""
    return default if requested is None else whole_number("tenure", requested, least=0, most=MAX_TENURE)
