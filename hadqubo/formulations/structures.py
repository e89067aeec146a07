"""The structures that an order has: derived from the order alone, and a short table of good ones."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations, product

from hadqubo.constructions.fields import prime_power
from hadqubo.formulations.groups import BORDER_INDICES, Multiplier, Ring, Structure, generated
from hadqubo.formulations.orbits import MAX_LENGTH

KNOWN_GOOD = {
    # F4 is the quotient, so that the multiplier can have order 3 on it and on Z13 at once.
    428: ["Z2xF4xZ13:1,g1,3:1,4,1"],
    # 162 has a chain of four quotients. The multiplier is -1 on G/K, which makes the border of 20 easy.
    668: ["Z2xZ9xF9:1,8,g2:2,3,1"],
    # Z16 gives six stages, none of them with more than eight equations.
    716: ["Z16xZ11:1,3:4,1"],
    # The stages over Z5 and Z11 take 15 of the 31 equations.
    892: ["Z4xZ5xZ11:1,1,3:4,1,1"],
    # A multiplier of order 10 leaves 24 equations.
    1244: ["Z2xZ5xZ31:1,4,2:2,1,1"],
    # A multiplier of order 15 leaves 22 equations.
    1676: ["Z2xZ11xZ19:1,3,7:2,1,1"],
}
"""Search spaces that are tried first. Deriving finds each of them too, at the cost of a second or so."""

MOST_STRUCTURES = 400

_MOST_SPINS = 160  # in a block
_MOST_AUTOMORPHISMS = 64
_MOST_CYCLIC_GROUPS = 60  # of these, the smallest, are paired into groups that are not cyclic
_MOST_RINGS = 5
_LEAST_SURPLUS = 8  # the spins of all four blocks, less the rarity: log₂ of the solutions to expect


@lru_cache(maxsize=8)
def derived_structures(order: int) -> list[Structure]:
    """Those that can be expected to hold solutions, the least rare first.

    They range over every border, product of rings, and group of multipliers with one or two generators.

    >>> "Z2xZ9xF9:1,8,g2:2,3,1" in map(str, derived_structures(668))
    True
    """
    distinct: dict[object, Structure] = {}
    for index in BORDER_INDICES:
        group_order = order // 4 - (index - 1)
        if index < group_order <= MAX_LENGTH and not group_order % index:
            for rings in _products_of_rings(group_order):
                for structure in _promising(rings, index):
                    distinct.setdefault(_fingerprint(structure), structure)
    fewest_equations = sorted(distinct.values(), key=lambda structure: structure.least_rarity)[
        : 3 * MOST_STRUCTURES
    ]
    hopeful = [each for each in fewest_equations if 4 * each.num_spins - each.rarity >= _LEAST_SURPLUS]
    return sorted(hopeful, key=lambda structure: structure.rarity)[:MOST_STRUCTURES]


def _promising(rings: tuple[Ring, ...], index: int) -> Iterator[Structure]:
    tops = [top for top in product(*(ring.quotients for ring in rings)) if math.prod(top) == index]
    for multipliers in _groups_of_multipliers(rings) if tops else ():
        for top in tops:
            structure = Structure(rings, multipliers, top)
            if structure.num_spins > _MOST_SPINS:
                break
            if 4 * structure.num_spins - structure.least_rarity >= _LEAST_SURPLUS:
                yield structure


def _fingerprint(structure: Structure) -> object:
    """What structures share if they differ only in the order of their rings, or in a twist between them."""
    orders = [
        [len(generated((ring,), ((unit,),))) for ring, unit in zip(structure.rings, each, strict=True)]
        for each in structure.automorphisms
    ]
    by_ring = zip(structure.rings, structure.top, map(max, zip(*orders, strict=True)), strict=True)
    counts = (len(orders), structure.num_spins, structure.count_equations(structure.whole))
    return (*sorted(by_ring), *counts)


def _products_of_rings(
    size: int, least: Ring | None = None, room: int = _MOST_RINGS
) -> Iterator[tuple[Ring, ...]]:
    if size == 1:
        yield ()
    for part in range(2, size + 1) if room else ():
        if not size % part and (power := prime_power(part)):
            for ring in [Ring(part), Ring(part, is_field=True)][: 1 + (power[1] > 1)]:
                if not least or ring >= least:
                    yield from ((ring, *rest) for rest in _products_of_rings(size // part, ring, room - 1))


@cache
def _groups_of_multipliers(rings: tuple[Ring, ...]) -> list[tuple[Multiplier, ...]]:
    """Generators for each group, the cyclic ones first."""
    cyclic: dict[frozenset[Multiplier], tuple[Multiplier, ...]] = {}
    for unit in product(*(ring.units for ring in rings)):
        if len(group := generated(rings, (unit,))) <= _MOST_AUTOMORPHISMS:
            cyclic.setdefault(group, (unit,))
    groups = dict(cyclic)
    for one, other in combinations(sorted(cyclic, key=len)[1:_MOST_CYCLIC_GROUPS], 2):
        if (
            len(one & other) == 1
            and math.gcd(len(one), len(other)) > 1
            and len(one) * len(other) <= _MOST_AUTOMORPHISMS
        ):
            generators = cyclic[one] + cyclic[other]
            groups.setdefault(generated(rings, generators), generators)
    return list(groups.values())
