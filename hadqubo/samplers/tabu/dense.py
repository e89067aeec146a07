"""Tabu search on a dense BQM, in the narrowest numbers that tell its states apart."""

from typing import Any

import dimod
import numpy as np

from hadqubo.common.arrays import Floats
from hadqubo.common.stop import Stop
from hadqubo.samplers.ising import IsingTerms
from hadqubo.samplers.native import Reads
from hadqubo.samplers.simd.lanes import padded
from hadqubo.samplers.tabu.arrays import aligned_zeros, new_tabu_list
from hadqubo.samplers.tabu.kernels import tabu_dense
from hadqubo.samplers.tabu.kernels.tabu_dense import DenseModel, Unrounded
from hadqubo.samplers.tabu.reads import RESTART_STEPS, TabuReads
from hadqubo.samplers.tabu.tenure import read_tenure, short_tenure
from hadqubo.samplers.tiles import integer_type, largest_field

_STEPS_PER_VARIABLE = 20
_FINEST_FRACTION = 2.0**-10  # biases that are whole multiples of this are searched as they are, in integers
_EXACT_SUMS = 2.0**42  # below this, sums of such biases are exact in double precision

_LEAST_ROUNDED_COUPLING = 4  # which three quarters of the couplings must reach
_ENOUGH_ROUNDED_BIASES = 32
_MARGIN = 2.3
"""Times the root of the degree: four standard deviations of the rounding error in four flips."""


class DenseSearch(TabuReads):
    """Reads of a BQM by `tabu_dense`.

    Attributes:
        model: What the moves are chosen on.
        unrounded: The original, if that is a rounded copy.
    """

    def __init__(
        self, bqm: dimod.BinaryQuadraticModel, terms: IsingTerms, energy_threshold: float, **parameters: Any
    ) -> None:
        count = bqm.num_variables
        steps = max(min(_STEPS_PER_VARIABLE * count, RESTART_STEPS), 2 * count)
        super().__init__(list(bqm.variables), steps, count, count / 4 + 20, **parameters)
        self.steps = self.steps if count else 0
        self.model, self.unrounded = dense_model(terms)
        self._terms = terms
        self._energy_threshold = energy_threshold
        is_whole = self.unrounded is None and self.model.bias.dtype.kind == "i"
        # Only then do the kernel's energies equal dimod's to the last bit.
        self._knows_energies = is_whole and bqm.dtype == np.float64 and _are_exact(np.array([bqm.offset]))

    def run(self, seed: int, stop: Stop) -> Reads:
        """Do the reads. If the rounded copy proves too coarse, start again in double precision."""
        reads = self._run_on(self.model, self.unrounded, seed, stop)
        return reads if len(reads.states) else self._run_on(_in_floats(self._terms), None, seed, stop)

    def _run_on(self, model: DenseModel, unrounded: Unrounded | None, seed: int, stop: Stop) -> Reads:
        count = len(model.couplings)
        tabu_list = new_tabu_list(count, model.bias.dtype, read_tenure(self.tenure, short_tenure(count)))
        request = self.request(seed, stop)
        energies = np.empty(len(request.states))
        begun, moves = tabu_dense.search(
            model, unrounded, tabu_list, request, self._energy_threshold, energies
        )
        reads = self.reads(request, begun, moves)
        return reads._replace(energies=energies[:begun]) if self._knows_energies else reads


def dense_model(terms: IsingTerms) -> tuple[DenseModel, Unrounded | None]:
    """The model in integers if its biases allow; else rounded to 16 bits, with its original; else in floats."""
    bias, spin, _, coupling, _ = terms
    strongest = largest_field(bias, spin, coupling)
    each_once = coupling[: len(coupling) // 2]
    step = _common_step(np.concatenate((bias, each_once)), strongest)
    if step:
        return _laid_out(terms, step, integer_type(strongest / step)), None
    degree = np.bincount(spin, minlength=1).max()
    step = strongest / (np.iinfo(np.int16).max - 2 - degree)  # each term may round away from 0
    if step < np.finfo(float).tiny or not _survives_rounding(bias / step, each_once / step):
        return _in_floats(terms), None
    original = Unrounded(_laid_out(terms, step, np.float64), _MARGIN * float(np.sqrt(degree + 1)))
    return _laid_out(terms, step, np.int16), original


def _in_floats(terms: IsingTerms) -> DenseModel:
    bias, spin, _, coupling, _ = terms
    return _laid_out(terms, largest_field(bias, spin, coupling), np.float64)


def _laid_out(terms: IsingTerms, scale: float, dtype: type[np.number[Any]]) -> DenseModel:
    bias, spin, neighbour, coupling, offset = terms
    count = len(bias)
    length = padded(count)
    biases = np.zeros(length, dtype)
    couplings = aligned_zeros(count * length, dtype)
    convert = np.asarray if dtype is np.float64 else np.rint
    biases[:count] = convert(bias / scale)
    couplings[spin * length + neighbour] = convert(coupling / scale).astype(dtype, copy=False)
    return DenseModel(biases, couplings.reshape(count, length), offset, float(scale))


def _are_exact(biases: Floats) -> bool:
    if np.abs(biases).sum() >= _EXACT_SUMS:
        return False
    scaled = biases / _FINEST_FRACTION
    return bool((np.rint(scaled) == scaled).all())


def _common_step(biases: Floats, strongest_field: float) -> float | None:
    """The greatest common divisor of the biases, if it lets the fields fit in 32 bits."""
    if not _are_exact(biases):
        return None
    step = float(np.gcd.reduce((biases / _FINEST_FRACTION).astype(np.int64)) or 1) * _FINEST_FRACTION
    return step if strongest_field / step < 2**30 else None


def _survives_rounding(bias: Floats, coupling: Floats) -> bool:
    """Not if many couplings are tiny, or large biases differ only slightly, as under a heavy penalty."""
    sizes = np.abs(coupling[coupling != 0])
    if 4 * np.count_nonzero(sizes < _LEAST_ROUNDED_COUPLING) > len(sizes):
        return False
    large = bias[np.abs(bias) >= 1]
    distinct = len(np.unique(np.rint(large * 2**20)))
    return len(np.unique(np.rint(large))) >= min(distinct / 2, _ENOUGH_ROUNDED_BIASES)
