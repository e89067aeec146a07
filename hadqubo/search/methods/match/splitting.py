"""A problem as the match sees it: blocks, each with a vector, and a target for the sum of the vectors."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hadqubo.common.arrays import Floats, Integers, Spins
from hadqubo.common.errors import TooLargeError
from hadqubo.model.blocks import DenseBlock, blocks_of
from hadqubo.model.forms import Forms
from hadqubo.model.problem import Problem
from hadqubo.model.symbols import FIRST_SPIN, ONE, Symbols

_RESOLUTION = (
    4  # a step of a row is a multiple of this in a block's table, so that its centre can lie between
)
_EVENNESS = 2  # the widest row is scaled by this, and the others up to about its width
_EXACT_ROW_WEIGHT = 0.7  # on a row that one block must satisfy alone, beside a shared one
_LARGEST_VALUE = 2**15 - 1


@dataclass(frozen=True, eq=False)
class Block:
    """One block. Blocks that are alike are one object, and so share a pool.

    Attributes:
        table: Its part of each shared condition, less its fair share of the target, scaled so that the
            flattest states have the least sum of squares. Then the conditions that are its own.
        origin, step: Its vector is ``(shared rows - origin) / step``.
        spin_images: Spin a of image u of a state is ± its spin k, where ``spin_images[u, a]`` is ±(k + 1).
        row_images: As `VectorList` takes them.
    """

    table: DenseBlock
    origin: Integers
    step: Integers
    spin_images: Integers
    row_images: Integers


class SplitProblem:
    """A problem whose spins fall into two, three or four blocks.

    Attributes:
        members: The spins of each block.
        target: What the blocks' vectors must add up to, or None if their lattice misses it.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.members = blocks_of(problem.system, problem.sequences.values())
        forms = problem.system.conditions
        self._terms = [_dense_terms(forms, members, problem.system.num_spins) for members in self.members]
        self._constant = np.bincount(forms.row, forms.weight * (forms.second == ONE), forms.count)
        self._variances = np.array([_variances(terms) for terms in self._terms])
        self._steps = problem.system.flips.lattice_steps()
        self._is_shared = np.count_nonzero(self._variances, axis=0) > 1
        at_all_ones = forms.evaluate(np.ones(problem.system.num_spins, np.int8))
        self.target: Integers | None = None
        if (np.gcd(at_all_ones, self._steps) == self._steps).all():
            self.target = -at_all_ones[self._is_shared] // self._steps[self._is_shared]

    @cached_property
    def blocks(self) -> list[Block]:
        """One for each of `members`. Reading this raises if their tables do not fit 16 bits."""
        distinct: dict[bytes, Block] = {}
        blocks = []
        for number, members in enumerate(self.members):
            table = self._table(number)
            key = b"".join(array.tobytes() for array in (table.constant, table.linear, table.couplings))
            if key not in distinct:
                shared = np.count_nonzero(self._is_shared)
                origin = table.evaluate(np.ones((1, len(members)), np.int8))[0, :shared]
                step = self._scaled_steps[self._is_shared]
                images = _images(table, origin, step, self._decimations(members))
                distinct[key] = Block(table, origin, step, *images)
            blocks.append(distinct[key])
        return blocks

    def state(self, parts: list[Spins]) -> Spins:
        """All the problem's spins, from those of each block."""
        spins = np.empty(self._problem.system.num_spins, np.int8)
        for members, part in zip(self.members, parts, strict=True):
            spins[members] = part
        return spins

    @cached_property
    def _scaled_steps(self) -> Integers:
        """A row counts for more where the sum of the blocks is narrow, since bits are logarithms of widths."""
        widths = np.sqrt(self._variances.sum(axis=0)) / np.maximum(self._steps, 1)
        scales = _EVENNESS * widths.max(initial=1) / np.maximum(widths, 1)
        scales[~self._is_shared] *= _EXACT_ROW_WEIGHT
        steps: Integers = _RESOLUTION * np.maximum(np.rint(scales), 1).astype(np.int64)
        return steps

    def _table(self, number: int) -> DenseBlock:
        own = np.flatnonzero((self._variances[number] > 0) & ~self._is_shared)
        rows = np.concatenate((np.flatnonzero(self._is_shared), own))
        factor = self._scaled_steps[rows] / self._steps[rows]
        share = self._variances[number, rows] / self._variances[:, rows].sum(axis=0)
        constant = np.rint(factor * share * self._constant[rows])
        terms = self._terms[number][rows] * factor[:, None, None]
        largest = np.abs(constant) + np.abs(terms).sum(axis=(1, 2)) / 2
        if 2 * largest.max(initial=0) > _LARGEST_VALUE:
            raise TooLargeError(
                f"the residuals of {self._problem} are too large for the 16 bits that match works in; "
                "use --decompose none"
            )
        whole = np.rint(terms).astype(np.int32)
        return DenseBlock(constant.astype(np.int64), whole[:, 0, 1:], whole[:, 1:, 1:], len(own))

    def _decimations(self, members: Integers) -> Integers:
        """The permutations of a block's spins that multiplying the positions of its sequence by a unit gives."""
        identity = np.arange(len(members))[None]
        for symbols in self._problem.sequences.values():
            spins, first_positions = np.unique(symbols, return_index=True)
            if np.array_equal(spins[spins >= FIRST_SPIN] - FIRST_SPIN, members):
                moved = _decimated(symbols, first_positions[spins >= FIRST_SPIN])
                moved = moved[(np.abs(moved) >= FIRST_SPIN).all(axis=1)]
                return np.sign(moved) * (1 + np.searchsorted(members, np.abs(moved) - FIRST_SPIN))
        return 1 + identity


def _dense_terms(forms: Forms, members: Integers, num_spins: int) -> Floats:
    """For each form, a symmetric matrix over 1 and the block's spins, with no constant term."""
    place = np.full(FIRST_SPIN + num_spins, -1)
    place[ONE] = 0
    place[FIRST_SPIN + members] = 1 + np.arange(len(members))
    own = np.flatnonzero(place[forms.second] > 0)
    terms = np.zeros((forms.count, len(members) + 1, len(members) + 1), np.float32)
    row = forms.row[own]
    first = place[forms.first[own]]
    second = place[forms.second[own]]
    terms[row, first, second] = terms[row, second, first] = forms.weight[own]
    return terms


def _variances(terms: Floats) -> Floats:
    variances: Floats = np.einsum("cab,cab->c", terms, terms).astype(np.float64) / 2
    return variances


def _decimated(symbols: Symbols, positions: Integers) -> Symbols:
    """For each unit u, starting with 1, the symbols at u times the positions."""
    period = math.lcm(*symbols.shape)
    units = np.flatnonzero(np.gcd(np.arange(period + 1), period) == 1)
    coordinates = np.array(np.unravel_index(positions, symbols.shape))
    moved = np.ravel_multi_index(tuple(coordinates[:, None] * units[:, None]), symbols.shape, mode="wrap")
    decimated: Symbols = symbols.take(moved)
    return decimated


def _images(
    table: DenseBlock, origin: Integers, step: Integers, moves: Integers
) -> tuple[Integers, Integers]:
    """Of the proposed moves of the spins, one for each way in which they permute the vector.

    A row is a polynomial, so its value at a random integer point identifies it.
    """
    moves = np.array(list({move.tobytes(): move for move in moves}.values()))
    point = np.random.default_rng(0).integers(-(2**16), 2**16, table.num_spins)
    values = table.evaluate(np.sign(moves) * point[np.abs(moves) - 1])
    shared = len(origin)
    identities = np.column_stack((values[:, :shared] - origin, values[:, shared:])).tolist()
    row_with = {identity: row for row, identity in enumerate(identities[0])}
    kept = {tuple(range(shared)): moves[0]}
    for move, moved in zip(moves, identities, strict=True):
        rows = [row_with.get(identity, -1) for identity in moved]
        if sorted(rows) == list(range(len(rows))) and max(rows[:shared], default=-1) < shared:
            kept.setdefault(tuple(rows[:shared]), move)
    row_images = np.array(list(kept), np.intp)
    is_sound = (step[row_images] == step).all(axis=1)
    return np.array(list(kept.values()))[is_sound], row_images[is_sound]
