"""Fitting a plan to a chip."""

import logging
from dataclasses import replace
from typing import Any

from hadqubo.common.checks import counted
from hadqubo.common.errors import InputError, RemoteError
from hadqubo.leap.chip import Chip
from hadqubo.leap.embedding_cache import Chains
from hadqubo.search.methods.whole import Whole
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.adapter import Adapter

log = logging.getLogger(__name__)


def fitted(request: Request, adapter: Adapter, chip: Chip) -> tuple[Request, list[Candidate], list[Chains]]:
    """The request with its cap and its number of tiles settled, its plan, and the chains of each tile.

    Raises:
        InputError: More tiles were asked for than fit.
        RemoteError: The chip holds no clique at all.
    """
    plan = make_plan(request, adapter)
    if plan[0].method.cap_on_a_chip and not request.max_variables:
        return fitted(replace(request, max_variables=plan[0].method.cap_on_a_chip), adapter, chip)
    tiles = tiles_for(plan, chip)
    size = _clique_size(plan)
    largest = len(tiles[0])
    if largest < size and request.tiles is None:
        if largest < 2:
            raise RemoteError(
                f"0 tiles fit on {chip.name}, where no clique was found; choose another --solver"
            )
        log.warning(
            "%s holds no clique of %d variables, so each model has up to %d.", chip.name, size, largest
        )
        return fitted(replace(request, max_variables=largest), adapter, chip)
    fitting = len(tiles) if largest >= size else 0
    if (request.tiles or 1) > fitting:
        raise InputError(_too_many(request, chip, fitting, size, largest))
    if request.tiles is None:
        settled = replace(request, tiles=fitting)
        if 0 < _clique_size(settled_plan := make_plan(settled, adapter)) <= size:
            return settled, settled_plan, tiles
        return fitted(replace(request, tiles=1), adapter, chip)
    return request, plan, tiles


def tiles_for(plan: list[Candidate], chip: Chip) -> list[Chains]:
    """An embedding of the whole model; or cliques that hold every call of the plan, as many as fit and are wanted.

    If not even one fits, it gives the largest clique that does.
    """
    if plan[0].method.call_size(plan[0].task) is None:
        return [chip.embed(whole_model(plan))]
    size = _clique_size(plan)
    wanted = plan[0].task.request.tiles
    tiles = chip.tiles(size)[:wanted] if wanted != 1 and size else []
    return tiles or [chip.clique(size)]


def whole_model(plan: list[Candidate]) -> Any:
    """The model of a paid plan that is not decomposed, and so has just one candidate."""
    return Whole().model(plan[0].task)


def _clique_size(plan: list[Candidate]) -> int:
    return max(candidate.method.call_size(candidate.task) or 0 for candidate in plan)


def _too_many(request: Request, chip: Chip, fitting: int, size: int, largest: int) -> str:
    if not size:
        return "the whole model goes to the chip as 1 tile; leave out --tiles, or choose a --decompose"
    way_out = "ask for fewer, or leave out --tiles" if fitting else f"its largest clique has {largest}"
    return (
        f"{chip.name} holds {counted(fitting, 'tile')} of {size} variables, not {request.tiles:,}; {way_out}"
    )
