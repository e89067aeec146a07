"""The small, dense models that decompositions sample: no auxiliaries, and variables 0, 1, 2, …"""

from typing import NamedTuple

import dimod
import numpy as np

from hadqubo.common.arrays import Integers, Spins
from hadqubo.model.system import ResidualSystem


def column_model(columns: Integers, free: Integers | None = None, spins: Spins | None = None) -> dimod.BQM:
    """The Ising model |Ax|², which is 0 where x is orthogonal to every row of A.

    Args:
        columns: A: the known columns of the matrix, each held as a row of +1s and -1s.
        free: The entries of x that are variables. By default, all.
        spins: A whole vector x, which gives the other entries. Without it, `free` is ignored.

    Returns:
        A model in spins, whose variable k is the k-th free entry.

    >>> float(column_model(np.array([[1, 1, 1, 1]])).energy({0: 1, 1: 1, 2: 1, 3: -1}))
    4.0
    """
    rows = columns.astype(np.float64)
    held = np.zeros(len(columns))
    if free is not None and spins is not None:
        held = rows @ spins - rows[:, free] @ spins[free]
        rows = rows[:, free]
    linear = 2 * held @ rows
    quadratic = 2 * np.triu(rows.T @ rows, 1)
    offset = held @ held + rows.size
    return dimod.BQM(linear, quadratic, offset, dimod.SPIN)


class LocalModel(NamedTuple):
    """A model of the energy near one state.

    Attributes:
        bqm: Its bit k means "flip spin ``chosen[k]``".
        chosen: The spins that may flip, in ascending order.
        flip_energy: The energy u of a typical flip, which sets the scale of temperatures.
    """

    bqm: dimod.BQM
    chosen: Integers
    flip_energy: float


def local_model(system: ResidualSystem, spins: Spins, cap: int, rng: np.random.Generator) -> LocalModel:
    """A QUBO for which spins to flip: |r + Dz|², plus u/2 for each two flips that share a product.

    r holds the conditions at `spins`, column a of D is the change that flipping spin a alone makes, and
    z has a bit per flip. The first term is the true energy unless two flipped spins share a product,
    which the second discourages. u is the mean squared length of the chosen columns.

    Args:
        system: The conditions.
        spins: The state to start from.
        cap: The most variables. Of more spins, those whose flips look best are chosen, with some noise.
        rng: The source of that noise. Nothing is drawn if every spin fits.

    Returns:
        The BQM, whose biases are doubles, with the spins that it covers and u.

    >>> from hadqubo.model.forms import inner
    >>> from hadqubo.model.symbols import ONE, spin_symbols
    >>> system = ResidualSystem("ab", inner(spin_symbols(1, 2), ONE))  # a + b = 0
    >>> bqm = local_model(system, np.array([1, 1]), 2, np.random.default_rng(0)).bqm
    >>> float(bqm.energy({0: 0, 1: 0})), float(bqm.energy({0: 1, 1: 0}))
    (4.0, 0.0)
    """
    table = system.flips
    count = system.num_spins
    residuals = system.conditions.evaluate(spins) / system.unit
    changes = table.changes(spins) / system.unit
    squares = np.bincount(table.spin, changes**2, count)
    delta_energies = squares + 2 * np.bincount(table.spin, changes * residuals[table.row], count)
    chosen = np.arange(count)
    if count > cap:
        chosen = np.sort(np.argsort(delta_energies + squares.mean() * rng.random(count))[:cap])
    position = np.full(count, -1)
    position[chosen] = np.arange(len(chosen))
    column = position[table.spin]
    touched, row = np.unique(table.row[column >= 0], return_inverse=True)
    change_matrix = np.zeros((len(touched), len(chosen)))
    change_matrix[row, column[column >= 0]] = changes[column >= 0]
    # A whole number, so that the biases stay exact.
    flip_energy = float(max(round(squares[chosen].sum() / max(len(chosen), 1)), 1))
    shares = np.zeros((len(chosen) + 1,) * 2)  # the last row and column collect the spins left out
    shares[position[system.sharing[0]], position[system.sharing[1]]] = flip_energy / 2
    couplers = np.triu(2 * change_matrix.T @ change_matrix + shares[:-1, :-1], 1)
    bqm = dimod.BQM(delta_energies[chosen], couplers, residuals @ residuals, dimod.BINARY)
    return LocalModel(bqm, chosen, flip_energy)
