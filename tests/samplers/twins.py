"""Plain versions of the kernels. They draw the same random numbers, and recompute each energy in full."""

import math

import numpy as np

_WORD = 2**64 - 1


class Stream:
    """SplitMix64 in Python's integers."""

    def __init__(self, seed):
        self.state = seed
        self.state = self.word()

    def word(self):
        word = self.state = (self.state + 0x9E3779B97F4A7C15) & _WORD
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & _WORD
        word = (word ^ word >> 27) * 0x94D049BB133111EB & _WORD
        return word ^ word >> 31

    def below(self, limit):
        return (self.word() >> 32) * limit >> 32

    def fraction(self):
        return ((self.word() >> 12) + 0.5) / 2**52


def metropolis(delta_energy, beta, fraction):
    return delta_energy <= 0 or fraction <= math.exp(-beta * delta_energy)


def threshold(delta_energy, level, fraction):
    return delta_energy < 0 or fraction > level


class MarkovChain:
    """A state whose groups are each held as a list of slots, with the +1s first."""

    def __init__(self, energy_of, size, groups, seed):
        self.energy_of = energy_of
        self.rng = Stream(seed)
        self.moves = 0
        self.groups = [(sorted(members), ones) for members, ones in groups]
        self.free = sorted(set(range(size)).difference(*(members for members, _ in groups)))
        self.state = np.empty(size, int)

    @property
    def energy(self):
        return self.energy_of(self.state)

    def restart(self):
        for slots, ones in self.groups:
            for slot in range(len(slots)):
                other = self.rng.below(slot + 1)
                slots[slot], slots[other] = slots[other], slots[slot]
            self.state[slots[:ones]] = 1
            self.state[slots[ones:]] = -1
        for spin in self.free:
            self.state[spin] = 2 * self.rng.below(2) - 1

    def weigh(self, *flipped):
        self.moves += 1
        moved = self.state.copy()
        moved[list(flipped)] *= -1
        return self.energy_of(moved) - self.energy

    def exchange(self, slots, p, q):
        self.state[[slots[p], slots[q]]] *= -1
        slots[p], slots[q] = slots[q], slots[p]

    def sweep(self, accepts, level, *, until_solved=False):
        """Offer each grouped spin a random partner of the other sign, and each free spin a flip."""
        for slots, ones in self.groups:
            for p in range(len(slots) if 0 < ones < len(slots) else 0):
                if until_solved and not self.energy:
                    return
                q = ones + self.rng.below(len(slots) - ones) if p < ones else self.rng.below(ones)
                if accepts(self.weigh(slots[p], slots[q]), level, self.rng.fraction()):
                    self.exchange(slots, p, q)
        for spin in self.free:
            if until_solved and not self.energy:
                return
            if accepts(self.weigh(spin), level, self.rng.fraction()):
                self.state[spin] *= -1

    def search(self, sweep, levels, traced):
        """One read of a problem: the lowest state that ended a sweep, and `traced` of each such state."""
        self.restart()
        best = self.state.copy()
        trace = np.full(len(levels), np.nan)
        for stage, level in enumerate(levels):
            sweep(level)
            trace[stage] = traced(self.state)
            best = min(best, self.state.copy(), key=self.energy_of)
            if not self.energy:
                break
        return best, trace
