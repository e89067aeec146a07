"""Single-flip tabu search, which weighs many flips at each step with vector instructions."""

import math
from numbers import Real
from typing import Any

import dimod

from hadqubo.common.arrays import Integers
from hadqubo.common.errors import InputError
from hadqubo.common.stop import Stop
from hadqubo.model.blocks import DenseBlock
from hadqubo.model.problem import Problem
from hadqubo.samplers.ising import ising_terms
from hadqubo.samplers.native import NativeSampler, PreparedReads, Reads
from hadqubo.samplers.simd.jit import Array
from hadqubo.samplers.simd.spectra import Choices
from hadqubo.samplers.tabu.arrays import new_tabu_list, residual_tiles
from hadqubo.samplers.tabu.block_walk import BlockWalk
from hadqubo.samplers.tabu.column_growth import ColumnTabu
from hadqubo.samplers.tabu.dense import DenseSearch
from hadqubo.samplers.tabu.kernels import tabu_options, tabu_residuals
from hadqubo.samplers.tabu.reads import RESTART_STEPS, TabuReads
from hadqubo.samplers.tabu.sparse import SparseSearch, is_sparse
from hadqubo.samplers.tabu.tenure import read_tenure

_OFFSET_ROUNDING = 1e-14  # relative; it must not keep a state from meeting a threshold equal to its energy


class TabuSampler(NativeSampler):
    """Tabu search: flip the best variable, even uphill, and leave it alone for the next few steps.

    >>> bqm = dimod.BQM({"a": 1, "b": -2}, {"ab": -3}, 0, "BINARY")
    >>> float(TabuSampler().sample(bqm, seed=1).first.energy)
    -4.0
    """

    whole_matrix_reach = 16

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of `sample`."""
        names = "num_reads num_sweeps tenure energy_threshold initial_states trace seed time_limit"
        return {name: [] for name in names.split()}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        energy_threshold: float | None = None,
        seed: int | None = None,
        time_limit: float | None = None,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Search any BQM. Each sample is the lowest state that its read saw.

        On a dense model each step weighs every flip. On a sparse one, with 128 variables or more and under
        8% of the pairs coupled, most steps weigh only the next 64, with a noise that falls as the read goes on.

        Args:
            bqm: The model, in bits or spins.
            energy_threshold: A read ends as soon as it reaches this energy or a lower one.
            seed: From 0 to 2⁶³ - 1. With the same version and model it fixes the samples, unless
                the time limit cuts in.
            time_limit: Seconds for all the reads together. The reads begun by then are returned.

        Keyword Args:
            num_reads: Independent runs. By default, one per initial state, or 1.
            num_sweeps: Steps per read; each makes one flip. By default 200 per variable of a sparse
                model, and fewer beyond 20,000 variables. For a dense one 20 per variable, up to 20,000,
                but no fewer than 2 per variable.
            tenure: A flipped variable rests for this many steps plus a random 0 to 7. In a dense model
                the default is 4, plus 1 per 100 variables, and a flip that gives a new best is always
                allowed. In a sparse one the default falls from 30% of the variables to 0.5%.
            initial_states: Samples to start from. Reads beyond them start at random.
            trace: Record ``info["energy_trace"]``: a row per read, holding the energy after each
                step (at 10,000 even steps in a longer read), and NaN once the read has ended.

        Returns:
            The samples. ``info["iterations"]`` is the number of flips weighed.
        """
        self._check_kind("sample", bqm)
        enough = -math.inf if energy_threshold is None else energy_threshold
        if not isinstance(enough, Real) or math.isnan(enough):
            raise InputError(f"energy_threshold must be a number, not {energy_threshold!r}")
        terms = ising_terms(bqm)
        search = SparseSearch if is_sparse(terms) else DenseSearch
        *_, offset = terms
        threshold = float(enough) + _OFFSET_ROUNDING * abs(offset)
        job = search(bqm, terms, threshold, **self.remove_unknown_kwargs(**parameters))
        return self._sample_bqm(bqm, job, seed, time_limit)

    def prepare(self, problem: Problem, **parameters: Any) -> PreparedReads:
        """Lay out a problem's residuals for the kernel. The keywords are those of `sample`."""
        if parameters.pop("energy_threshold", None) is not None:
            raise InputError("a read of a problem always ends at energy 0; energy_threshold is for a BQM")
        return _ResidualSearch(problem, **parameters)

    def grow_columns(self, fixed: Integers, wanted: int, **parameters: Any) -> ColumnTabu:
        """Start the method ``columns`` inside a kernel, from `fixed` columns (held as rows) towards `wanted`."""
        return ColumnTabu(fixed, wanted, **parameters)

    def walk_block(self, block: DenseBlock, **parameters: Any) -> BlockWalk:
        """Get ready to fill a pool of the method ``match`` inside a kernel."""
        return BlockWalk(block, **parameters)

    def walk_options(
        self, choices: Choices, num_steps: int, num_offers: int, offers: Array, seed: int, stop: Stop
    ) -> int:
        """Fill a pool of a lift: put about so many flat candidates in the rows of `offers`, and say how many."""
        return tabu_options.walk(choices, num_steps, num_offers / num_steps, offers, seed, stop.flag)


class _ResidualSearch(TabuReads):
    """Reads of a problem's own residuals."""

    def __init__(self, problem: Problem, **parameters: Any) -> None:
        self._tiles = residual_tiles(problem.system)
        labels = problem.system.labels
        # A short walk already covers a small system, and a search has others to try.
        steps = min(RESTART_STEPS, 4 << min(len(labels) // 3, 16))
        super().__init__(labels, steps, len(labels), len(self._tiles.changes) / 4 + 20, **parameters)
        self._tabu_list = new_tabu_list(len(labels), self._tiles.changes.dtype, read_tenure(self.tenure))

    def run(self, seed: int, stop: Stop) -> Reads:
        request = self.request(seed, stop)
        return self.reads(request, *tabu_residuals.search(self._tiles, self._tabu_list, request))
