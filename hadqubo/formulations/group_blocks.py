"""The problem of a `Structure`: four blocks on an abelian group, in the Goethals-Seidel array, with any border."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.errors import InputError
from hadqubo.formulations.border import Border, find_border
from hadqubo.formulations.groups import Structure
from hadqubo.formulations.sequences import USUAL_TUNING, sequence_size, sequences
from hadqubo.matrix.blocks import goethals_seidel_array
from hadqubo.model.forms import collect, inner
from hadqubo.model.problem import Problem, Solution
from hadqubo.model.size import Size
from hadqubo.model.symbols import ONE, Symbols
from hadqubo.model.system import ResidualSystem

_SHUFFLES = 100


def checked_structure(name: str, order: int, *, is_bordered: bool) -> Structure:
    """The structure of that name, if it has this order and is of this kind."""
    structure = Structure.parse(name)
    if structure.order != order:
        raise InputError(
            f"the structure {structure} gives order {structure.order}, not {order}; "
            f"`hadqubo structures {order}` lists those that fit"
        )
    if bool(structure.border) != is_bordered:
        owner = "bordered" if structure.border else "goethals-seidel"
        raise InputError(f"the structure {structure} belongs to the formulation {owner}")
    return structure


def state(formulation: str, structure: Structure) -> Problem:
    """Four blocks whose autocorrelations sum to -border on K, and to 4 off it.

    The border is no part of the system. It is 0 in the layout, and is searched for once the blocks are found.
    """
    rows, labels = sequences(**dict.fromkeys("ABCD", structure.spin_of))
    stacked = np.array(list(rows.values()))
    lags = structure.lags
    coordinates = np.indices(structure.shape).reshape(len(structure.shape), -1)
    shifted = np.ravel_multi_index(
        tuple(coordinates[:, lags, None] + coordinates[:, None]), structure.shape, mode="wrap"
    )
    residuals = inner(stacked.ravel(), stacked[:, shifted].swapaxes(0, 1).reshape(len(lags), stacked.size))
    ones = np.full(len(lags), ONE)
    targets = np.where(structure.coset_of(structure.top)[lags], 4, -structure.border)
    residuals += collect(len(lags), np.arange(len(lags)), ones, ones, -targets)
    blocks = {name: row.reshape(structure.shape) for name, row in rows.items()}
    return Problem(
        formulation,
        structure.order,
        ResidualSystem(labels, residuals, unit=4),
        partial(_layout, structure, list(blocks.values())),
        size(structure),
        USUAL_TUNING,
        sequences=blocks,
        structure=structure,
        add_border=partial(_with_border, structure) if structure.border else None,
    )


def size(structure: Structure) -> Size:
    """The counts for `state`."""
    equations = structure.count_equations(structure.whole) - 1
    counts = sequence_size([structure.num_spins] * 4, equations, 4 * structure.group_order)
    return replace(counts, rarity=min(structure.rarity, 1e4))


def _layout(structure: Structure, blocks: Sequence[Symbols]) -> Symbols:
    return np.pad(goethals_seidel_array(blocks, structure.negatives), (structure.border, 0))


def _with_border(structure: Structure, blocks: Mapping[str, Integers]) -> Solution | None:
    """The blocks may come out in another order. The search is seeded by the blocks, so it repeats."""
    values = np.array(list(blocks.values()), np.int8)
    rng = np.random.default_rng(np.packbits(values > 0).tolist())
    cosets = structure.coset_of(structure.top)
    on_top = Structure(
        tuple(
            ring._replace(size=size, is_field=ring.is_field and size > 1)
            for ring, size in zip(structure.rings, structure.top, strict=True)
        ),
        (),
        structure.top,
    )
    sums = np.array([np.bincount(cosets, each.ravel()).reshape(on_top.shape) for each in values], np.int_)
    places = np.arange(4)
    for _ in range(_SHUFFLES):
        if border := find_border(goethals_seidel_array(list(sums[places]), on_top.negatives), rng):
            core = goethals_seidel_array(list(values[places]), structure.negatives)
            named = dict(zip(blocks, values[places].astype(np.int_), strict=True))
            return Solution(_assembled(core, border, cosets), named, border._asdict())
        places = rng.permutation(4)
    return None


def _assembled(core: Integers, border: Border, cosets: Integers) -> Matrix:
    width = len(border.corner)
    block_and_coset = (np.arange(4)[:, None] * (cosets.max() + 1) + cosets).ravel()
    matrix = np.empty((width + len(core),) * 2, np.int_)
    matrix[:width, :width] = border.corner
    matrix[:width, width:] = border.rows[:, block_and_coset]
    matrix[width:, :width] = border.columns[:, block_and_coset].T
    matrix[width:, width:] = core
    return matrix
