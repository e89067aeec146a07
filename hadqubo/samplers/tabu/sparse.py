"""Tabu search on a large sparse BQM, laid out in candidate lists."""

import math
from typing import Any

import dimod
import numpy as np
from numpy.typing import NDArray

from hadqubo.common.arrays import Integers
from hadqubo.common.stop import Stop
from hadqubo.samplers.ising import IsingTerms
from hadqubo.samplers.native import Reads
from hadqubo.samplers.tabu.kernels import tabu_sparse
from hadqubo.samplers.tabu.kernels.tabu_sparse import CANDIDATES, SparseModel
from hadqubo.samplers.tabu.reads import TabuReads
from hadqubo.samplers.tabu.stages import default_steps, plan_stages
from hadqubo.samplers.tiles import largest_field

_LEAST_SIZE = 128
_MOST_DENSITY = 0.08
_MOST_DENSE_ENTRIES = 2**27  # a gibibyte in double precision

_FIELD_BITS = 28  # in 32-bit integers, which leaves room for the noise
_LEAST_TYPICAL_FIELD = 2**14  # if rounding leaves less, 64 bits are used


def is_sparse(terms: IsingTerms) -> bool:
    """Whether the model is one for `SparseSearch`, which also takes those too large to be a matrix."""
    bias, spin, *_ = terms
    entries = len(bias) ** 2
    return len(bias) >= _LEAST_SIZE and (len(spin) < _MOST_DENSITY * entries or entries > _MOST_DENSE_ENTRIES)


class SparseSearch(TabuReads):
    """Reads of a BQM by `tabu_sparse`.

    Attributes:
        model: The model in slots.
        fresh: The stages of a read from a random state.
        given: Those of a read from an initial state.
    """

    def __init__(
        self, bqm: dimod.BinaryQuadraticModel, terms: IsingTerms, energy_threshold: float, **parameters: Any
    ) -> None:
        self.model, typical_field = sparse_model(terms)
        self._energy_threshold = energy_threshold
        coupled = max(int(np.count_nonzero(np.diff(self.model.start))), 1)
        work = 50 + 2 * len(self.model.neighbour) / coupled
        super().__init__(list(bqm.variables), default_steps(coupled), CANDIDATES, work, **parameters)
        self.fresh = plan_stages(self.steps, coupled, typical_field, self.tenure, is_given=False)
        self.given = self.fresh
        if parameters.get("initial_states") is not None:
            self.given = plan_stages(self.steps, coupled, typical_field, self.tenure, is_given=True)

    def run(self, seed: int, stop: Stop) -> Reads:
        """Do the reads."""
        request = self.request(seed, stop)
        begun, moves = tabu_sparse.search(self.model, self.fresh, self.given, request, self._energy_threshold)
        return self.reads(request, begun, moves)


def sparse_model(terms: IsingTerms) -> tuple[SparseModel, float]:
    """The model as the kernel takes it, and the field that a typical spin has from random neighbours."""
    bias, spin, neighbour, coupling, offset = terms
    count = len(bias)
    # A power of two, so that whole numbers stay whole. The bound keeps the scale from underflowing.
    strongest = 2.0 ** max(math.frexp(largest_field(bias, spin, coupling))[1], -900)
    is_coupled = np.bincount(spin, minlength=count) > 0
    squares = np.bincount(spin, np.square(coupling / strongest), count)
    typical = math.sqrt(np.median(squares[is_coupled])) if len(spin) else 1.0
    is_narrow = typical * 2**_FIELD_BITS >= _LEAST_TYPICAL_FIELD
    dtype = np.int32 if is_narrow else np.int64
    bits = _FIELD_BITS if is_narrow else 60 - count.bit_length()
    scale = strongest / 2**bits
    slot, listed = _deal(is_coupled)
    slots = listed + count - int(is_coupled.sum())
    by_slot = np.argsort(slot[spin] * slots + slot[neighbour])
    exact_bias = np.zeros(slots)
    exact_bias[slot] = bias / scale
    exact_coupling = coupling[by_slot] / scale
    rounded_bias = np.rint(exact_bias / CANDIDATES) * CANDIDATES
    rounded_coupling = np.rint(exact_coupling / CANDIDATES) * CANDIDATES
    error = np.abs(rounded_bias - exact_bias).sum() / 2 + np.abs(rounded_coupling - exact_coupling).sum() / 4
    model = SparseModel(
        slot=slot,
        listed=listed,
        start=np.append(0, np.cumsum(np.bincount(slot[spin], minlength=slots))),
        neighbour=slot[neighbour[by_slot]].astype(np.uint32),
        bias=rounded_bias.astype(dtype),
        coupling=rounded_coupling.astype(dtype),
        exact_bias=exact_bias,
        exact_coupling=exact_coupling,
        rounding_error=float(error),
        never=np.array([np.iinfo(dtype).max], dtype),
        offset=offset,
        scale=scale,
    )
    return model, typical * 2**bits


def _deal(is_coupled: NDArray[np.bool_]) -> tuple[Integers, int]:
    """Each variable's slot, and how many slots the lists have.

    The variables are cut into 64 runs, and each run is dealt round the lists from a random one on. So every list
    is a fair sample of the model, while variables with close numbers stay close in memory.
    """
    coupled = int(is_coupled.sum())
    lists = max(-(-coupled // CANDIDATES), 1)
    run, place = np.divmod(np.arange(coupled), lists)
    first_list = np.random.default_rng(0).integers(lists, size=CANDIDATES)
    slot = np.empty(len(is_coupled), np.int64)
    slot[is_coupled] = (first_list[run] + place) % lists * CANDIDATES + run
    slot[~is_coupled] = lists * CANDIDATES + np.arange(len(slot) - coupled)
    return slot, lists * CANDIDATES
