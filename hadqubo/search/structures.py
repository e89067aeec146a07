"""`hadqubo.structures`."""

from dataclasses import dataclass

from hadqubo.formulations.groups import Structure
from hadqubo.formulations.structures import KNOWN_GOOD, derived_structures
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.catalogue import OUR_FASTEST, adapter_for


@dataclass(frozen=True)
class RankedStructure:
    """A search space for four blocks, and what a search of it should take.

    Attributes:
        name: For ``structure=``, in `solve` and `formulate`.
        formulation: The one that it belongs to.
        border: The rows and columns around the array of blocks.
        spins: In one block.
        residuals: The conditions on all four.
        rarity: -log₂ of the chance that four random blocks are a solution.
        expected_seconds: For tabu search, from the counts alone. It can be far too low, and a
            structure can turn out to hold no solution.
        is_likely: Whether it has so many more spins than its rarity that it should hold solutions.
        is_known_good: Whether it is in the table of those that a search tries first.
    """

    name: str
    formulation: str
    border: int
    spins: int
    residuals: int
    rarity: float
    expected_seconds: float
    is_likely: bool
    is_known_good: bool


def structures(order: int) -> list[RankedStructure]:
    """List the structures that an order has: blocks on an abelian group, with multipliers and any border.

    Args:
        order: A multiple of 4.

    Returns:
        The known good ones, and then those that are derived from the order, the likely before the long
        shots, and the quickest first.

    Raises:
        InputError: No Hadamard matrix has that order, or it is too large to search for.

    >>> structures(668)[0].name
    'Z2xZ9xF9:1,8,g2:2,3,1'
    """
    request = Request(order=order, sampler=OUR_FASTEST)
    adapter = adapter_for(request)
    known_good = KNOWN_GOOD.get(request.order, [])
    ranked = []
    for name in dict.fromkeys([*known_good, *map(str, derived_structures(request.order))]):
        (candidate,) = make_plan(Request(order=order, options={"structure": name}), adapter)
        structure = Structure.parse(name)
        ranked.append(
            RankedStructure(
                name=name,
                formulation=candidate.task.statement.formulation,
                border=structure.border,
                spins=structure.num_spins,
                residuals=candidate.task.size.residuals,
                rarity=round(structure.rarity, 1),
                expected_seconds=2**candidate.estimate.log_seconds,
                is_likely=candidate.is_likely,
                is_known_good=name in known_good,
            )
        )
    return sorted(
        ranked, key=lambda each: (not each.is_known_good, not each.is_likely, each.expected_seconds)
    )
