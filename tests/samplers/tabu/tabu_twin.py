"""Tabu search in plain NumPy. It draws the kernels' random numbers, so it makes the same moves."""

import numpy as np

from tests.samplers.twins import Stream


class Residuals:
    """Residuals as dense arrays: r = constant + L·s + s·W·s / 2, with the fields L + W·s kept up to date."""

    def __init__(self, forms, count):
        table = np.zeros((count + 1, forms.count, count + 1), np.int64)  # index 0 is the constant 1
        np.add.at(table, (forms.first - 1, forms.row, forms.second - 1), forms.weight)
        self.table = table
        self.multipliers = (table + table.transpose(2, 1, 0))[:, :, 1:].copy()

    def start(self, spins):
        values = np.concatenate(([1], spins))
        self.spins, self.fields = spins, np.tensordot(values, self.multipliers, 1)
        self.values = np.tensordot(values, self.table, 1) @ values
        return self.values @ self.values

    def delta_energies(self):
        changes = -2 * self.spins * self.fields
        return 2 * (self.values @ changes) + np.einsum("ca,ca->a", changes, changes)

    def flip(self, a):
        self.spins[a] *= -1
        self.values += 2 * self.spins[a] * self.fields[:, a]
        self.fields += 2 * self.spins[a] * self.multipliers[a + 1]


class Ising:
    """Asks dimod for every energy."""

    def __init__(self, bqm):
        self.bqm = bqm.change_vartype("SPIN", inplace=False)

    def start(self, spins):
        self.spins = spins
        return self.bqm.energy((spins, list(self.bqm.variables)))

    def delta_energies(self):
        neighbours = self.spins * (1 - 2 * np.eye(len(self.spins), dtype=int))
        return self.bqm.energies((neighbours, list(self.bqm.variables))) - self.start(self.spins)

    def flip(self, a):
        self.spins[a] *= -1


def walk(landscape, count, steps, tenure, seed):
    """The energy after each step. On residuals only a solution lifts a bar; otherwise any new best does."""
    rng = Stream(seed)
    salts = 1 << max(count - 1, 15).bit_length()
    lowest = energy = landscape.start(np.array([2 * rng.below(2) - 1 for _ in range(count)]))
    until = np.zeros(count, int)
    energies = []
    to_zero = isinstance(landscape, Residuals)
    while len(energies) < steps and (energy or not to_zero):
        delta_energies = landscape.delta_energies()
        allowed = (until <= len(energies)) | (energy + delta_energies < (1 if to_zero else lowest))
        ties = np.flatnonzero(allowed & (delta_energies == delta_energies[allowed].min()))
        salt = rng.below(salts)
        a = (ties ^ salt).min() ^ salt
        until[a] = len(energies) + 1 + min(tenure + rng.below(8), count - 1)
        landscape.flip(a)
        energy += delta_energies[a]
        lowest = min(lowest, energy)
        energies.append(energy)
    return energies
