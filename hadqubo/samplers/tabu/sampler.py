"""Single-flip tabu search, which weighs every flip at each step with vector instructions."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from numbers import Real
from typing import Any

import dimod

from hadqubo.common.arrays import Integers
from hadqubo.common.errors import InputError
from hadqubo.common.stop import Stop
from hadqubo.model.blocks import DenseBlock
from hadqubo.model.problem import Problem
from hadqubo.samplers.native import (
    NativeSampler,
    PreparedReads,
    Reads,
    empty_trace,
    starting_states,
    sweeps_for,
)
from hadqubo.samplers.schedules import MAX_STAGES
from hadqubo.samplers.simd.jit import Array
from hadqubo.samplers.simd.spectra import Choices
from hadqubo.samplers.tabu.arrays import new_tabu_list, residual_tiles
from hadqubo.samplers.tabu.block_walk import BlockWalk
from hadqubo.samplers.tabu.column_growth import ColumnTabu
from hadqubo.samplers.tabu.kernels import tabu_ising, tabu_options, tabu_residuals
from hadqubo.samplers.tabu.kernels.tabu_moves import MAX_TENURE, TabuRequest
from hadqubo.samplers.tabu.tenure import TENURE, read_tenure
from hadqubo.samplers.tiles import coupling_tiles

_RESTART_STEPS = 20_000
_STEPS_PER_VARIABLE = 20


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

        Args:
            bqm: The model, in bits or spins.
            energy_threshold: A read ends as soon as it reaches this energy or a lower one.
            seed: From 0 to 2⁶³ - 1. With the same version and model it fixes the samples, unless
                the time limit cuts in.
            time_limit: Seconds for all the reads together. The reads begun by then are returned.

        Keyword Args:
            num_reads: Independent runs. By default, one per initial state, or 1.
            num_sweeps: Steps per read; each weighs every flip and makes one. By default 20 per
                variable, up to 20,000, but no fewer than 2 per variable.
            tenure: A flipped variable rests for this many steps plus a random 0 to 7, unless
                flipping it gives a new best. By default 4, plus 1 per 100 variables.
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
        model = coupling_tiles(bqm)
        count = bqm.num_variables
        steps = max(min(_STEPS_PER_VARIABLE * count, _RESTART_STEPS), 2 * count)
        job = _Search(
            lambda memory, walk: tabu_ising.search(model, memory, walk, float(enough)),
            model.bias,
            list(bqm.variables),
            (steps, min(TENURE + count // 100, MAX_TENURE)),
            **self.remove_unknown_kwargs(**parameters),
        )
        return self._sample_bqm(bqm, job, seed, time_limit)

    def prepare(self, problem: Problem, **parameters: Any) -> PreparedReads:
        """Lay out a problem's residuals for the kernel. The keywords are those of `sample`."""
        if parameters.pop("energy_threshold", None) is not None:
            raise InputError("a read of a problem always ends at energy 0; energy_threshold is for a BQM")
        tiles = residual_tiles(problem.system)
        labels = problem.system.labels
        # A short walk already covers a small system, and a search has others to try.
        steps = min(_RESTART_STEPS, 4 << min(len(labels) // 3, 16))
        return _Search(
            partial(tabu_residuals.search, tiles), tiles.changes, labels, (steps, TENURE), **parameters
        )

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


class _Search(PreparedReads):
    """One kernel on one model, each of whose steps reads the array `swept`."""

    def __init__(
        self,
        search: Callable[..., tuple[int, int]],
        swept: Array,
        variables: Sequence[Hashable],
        default_steps_and_tenure: tuple[int, int],
        *,
        num_reads: int | None = None,
        num_sweeps: int | None = None,
        tenure: int | None = None,
        initial_states: Any = None,
        trace: bool = False,
    ) -> None:
        steps, usual_tenure = default_steps_and_tenure
        self._search = search
        self._steps = sweeps_for(num_sweeps, steps)
        self._traced = bool(trace)
        self._states, self._num_given = starting_states(variables, num_reads, initial_states)
        self._memory = new_tabu_list(len(variables), swept.dtype, read_tenure(tenure, usual_tenure))
        self.most_moves = len(self._states) * self._steps * len(variables)
        self.work = len(self._states) * (self._steps + len(variables)) * (len(swept) / 4 + 20)

    def run(self, seed: int, stop: Stop) -> Reads:
        states = self._states.copy()
        trace = empty_trace(len(states) * self._traced, min(self._steps, MAX_STAGES))
        walk = TabuRequest(states, self._num_given, self._steps, trace, seed, stop.flag)
        begun, moves = self._search(self._memory, walk)
        return Reads(states[:begun], moves, trace[:begun] if self._traced else None)
