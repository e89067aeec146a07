"""The theorems, by what they give. Of two that cost the same, the earlier is used."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from hadqubo.constructions import (
    cooper_wallis,
    golay,
    kronecker,
    kumar,
    miyamoto_4q,
    miyamoto_8q,
    miyamoto_propus,
    miyamoto_williamson,
    paley_1,
    paley_2,
    paley_product,
    seberry_yamada,
    skew_doubling,
    skew_product,
    sylvester,
    szekeres,
    turyn_williamson,
    yamada,
)
from hadqubo.constructions.way import Ingredient, Kind, Way

Theorem: TypeAlias = Callable[[int], Iterator[Way]]

THEOREMS: dict[Kind, list[Theorem]] = {
    Kind.HADAMARD: [
        sylvester.ways,
        kronecker.ways,
        paley_1.ways,
        paley_2.ways,
        kumar.ways,
        paley_product.ways,
        miyamoto_4q.ways,
        cooper_wallis.ways,
        yamada.ways,
        miyamoto_8q.ways,
    ],
    Kind.SKEW: [paley_1.ways, skew_doubling.ways, szekeres.ways, kumar.ways, skew_product.ways],
    Kind.SYMMETRIC: [
        sylvester.ways,
        partial(kronecker.ways, kind=Kind.SYMMETRIC),
        paley_1.symmetric_ways,
        paley_2.ways,
        paley_product.ways,
        yamada.ways,
        miyamoto_propus.ways,
    ],
    Kind.WILLIAMSON: [turyn_williamson.ways, miyamoto_williamson.ways, seberry_yamada.ways],
    Kind.T_MATRICES: [golay.ways],
}


def ways_to(wanted: Ingredient) -> Iterator[Way]:
    """Every way in which a theorem gives the ingredient, whether or not its needs can be met.

    >>> [way.name for way in ways_to(Ingredient(Kind.SKEW, 52))]
    ['Whiteman, q = 25']
    """
    if wanted.order <= kronecker.MAX_HELD_ORDER:
        for theorem in THEOREMS[wanted.kind]:
            yield from theorem(wanted.order)
    elif wanted.kind in (Kind.HADAMARD, Kind.SYMMETRIC):
        yield from kronecker.ways(wanted.order, wanted.kind)
