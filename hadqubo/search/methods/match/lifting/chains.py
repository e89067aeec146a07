"""The chains of quotients along which a structure can be lifted, and what each should cost."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hadqubo.formulations.groups import Quotient, Structure, maps_onto
from hadqubo.search.methods.match import costs

MOST_SPINS_IN_A_CELL = 16  # every state of a cell is listed

VISIT_SECONDS = 5e-4  # what even the smallest stage takes
ENTRY_SECONDS = 2.5e-7  # to find, weigh and sort one entry of a list
FAN = 16  # the matches of one stage that go on to the next

_MOST_BASES = 3
_MOST_STAGES = 12
_MOST_LOG_ENTRIES = 22
_SHELL = 0.3  # bits for each equation, since flat states cancel less often than a normal law says
_BIAS = 0.15  # preferring sums that many blocks have raises the next stage's entropy by this share


class StageShape(NamedTuple):
    """What decides the cost of a stage.

    Attributes:
        equations: Those that are new there.
        rarity: -log₂ of the chance that four random candidates meet them.
        entropy: log₂ of the candidates for one block, given its sums at the earlier stages.
    """

    equations: int
    rarity: float
    entropy: float

    def bits_saved(self, log_entries: float) -> float:
        """By keeping only so many of the flattest candidates; a walk can be only so choosy."""
        choosiness = min(max(self.entropy - log_entries, 0), 5 + self.equations / 3)
        return math.sqrt(1.44 * choosiness * self.equations) + 0.4 * choosiness


class Chain(NamedTuple):
    """The stages of a lift. The first is its *base*, the last is the whole group, and they need not be nested."""

    quotients: list[Quotient]
    shapes: list[StageShape]
    log_seconds: float


@lru_cache(maxsize=2048)
def chains_of(structure: Structure) -> list[Chain]:
    """A chain from each least quotient whose cells are small enough to list, the cheapest first."""
    bases: list[Quotient] = []
    for quotient in structure.quotients[:-1]:
        if not any(maps_onto(quotient, base) for base in bases) and _has_small_cells(structure, quotient):
            bases.append(quotient)
    chains = []
    for base in bases:
        quotients = [each for each in structure.quotients if maps_onto(each, base)]
        if len(quotients) <= _MOST_STAGES:
            shapes = _shapes(structure, quotients)
            chains.append(Chain(quotients, shapes, log_seconds(shapes)))
    return sorted(chains, key=lambda chain: chain.log_seconds)[:_MOST_BASES]


def log_seconds(shapes: Sequence[StageShape]) -> float:
    """log₂ of the time to the first solution of the last stage, with each stage's lists at their best size."""
    per_parent = 0.0
    total = 0.0
    for shape in shapes:
        sizes = range(4, _MOST_LOG_ENTRIES + 1, 2)
        visits = [
            _visit(shape, min(size, shape.entropy), per_parent)
            for size in sizes
            if size < shape.entropy + 2 or size == 4
        ]
        total = max(total, min(seconds / min(matches, 1) for seconds, matches in visits))
        per_parent = min(seconds / min(matches, FAN) for seconds, matches in visits)
    return math.log2(total)


def _visit(shape: StageShape, log_entries: float, per_parent: float) -> tuple[float, float]:
    """The seconds for one parent's lists and join, and the matches to expect."""
    entries = 2**log_entries
    seconds = per_parent + VISIT_SECONDS + 4 * entries * ENTRY_SECONDS
    pairs = min(entries**2, seconds / costs.PAIR_SECONDS / 2)
    bits = min(shape.rarity - shape.bits_saved(log_entries) + _SHELL * shape.equations, 200)
    return min(seconds + 2 * pairs * costs.PAIR_SECONDS, 1e100), pairs * entries**2 / 2**bits


def _has_small_cells(structure: Structure, quotient: Quotient) -> bool:
    if structure.num_spins > MOST_SPINS_IN_A_CELL * structure.count_orbits(quotient):
        return False
    return bool(np.bincount(structure.cell_of(quotient)).max() <= MOST_SPINS_IN_A_CELL)


def _shapes(structure: Structure, quotients: list[Quotient]) -> list[StageShape]:
    """From counts of orbits alone. What a quotient has in all, less what those under it have, is new there."""
    equations: list[int] = []
    entropies: list[float] = []
    for number, quotient in enumerate(quotients):
        under = [earlier for earlier in range(number) if maps_onto(quotient, quotients[earlier])]
        sums = structure.count_orbits(quotient)
        entropy_of_a_sum = math.log2(math.pi * math.e / 2 * structure.num_spins / sums) / 2
        equations.append(structure.count_equations(quotient) - sum(equations[each] for each in under))
        entropies.append(sums * entropy_of_a_sum - sum(entropies[each] for each in under))
    # An equation over a smaller quotient has larger terms, and so more bits.
    extra_bits = [math.log2(structure.group_order / math.prod(quotient)) / 2 for quotient in quotients]
    usual_bits = (structure.rarity - float(np.dot(equations, extra_bits))) / sum(equations)
    shapes: list[StageShape] = []
    for count, extra, entropy in zip(equations, extra_bits, entropies, strict=True):
        entropy = max(entropy * (1 + _BIAS), 1)
        # Few candidates cannot spread widely, so a late stage is never as rare as its equations suggest.
        most = 4 * entropy + count / 2 if shapes else math.inf
        shapes.append(StageShape(count, min(count * max(usual_bits + extra, 0), most), entropy))
    return shapes
