"""Metropolis annealing that exchanges pairs of spins, so that counts are kept without a penalty."""

from collections.abc import Iterable, Sequence
from typing import Any

import dimod
import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.common.stop import Stop
from hadqubo.model.problem import Problem
from hadqubo.samplers.native import (
    NativeSampler,
    PreparedReads,
    Reads,
    empty_trace,
    starting_states,
    sweeps_for,
)
from hadqubo.samplers.pair_exchange import landscapes
from hadqubo.samplers.pair_exchange.arrays import slot_arrays
from hadqubo.samplers.pair_exchange.clusters import cluster_arrays
from hadqubo.samplers.pair_exchange.groups import LabelledGroup, as_cqm_bits, index_groups, split_cqm
from hadqubo.samplers.pair_exchange.kernels import exchange_split
from hadqubo.samplers.pair_exchange.kernels.slots import AnnealRequest
from hadqubo.samplers.schedules import read_schedule

_SHORTEST_COOLING = 100  # sweeps


class PairExchangeSampler(NativeSampler):
    """Simulated annealing under "exactly k of these" constraints.

    A move exchanges a 1 with a 0 inside a group, or flips a variable that is in no group. Every
    sample therefore keeps every count. The move is from A. B. Suksmono, arXiv:1606.03815.

    >>> bqm = dimod.BQM({"a": 1, "b": 2, "c": 3}, {"ab": 5}, 0, "BINARY")
    >>> best = PairExchangeSampler().sample(bqm, groups=[("abc", 2)], num_reads=5, seed=1).first
    >>> [variable for variable, value in best.sample.items() if value]
    ['a', 'c']
    """

    unstructured_reach = 24
    whole_matrix_reach = 24

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords of `sample`."""
        names = (
            "groups num_reads num_sweeps beta_range beta_schedule_type beta_schedule acceptance "
            "threshold_schedule initial_states trace seed time_limit"
        )
        return {name: [] for name in names.split()}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        groups: Iterable[LabelledGroup] | None = None,
        seed: int | None = None,
        time_limit: float | None = None,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Anneal any BQM. Each sample is the state in which its read ended.

        One case differs. When a model with a few large groups is cooled over a `beta_range` from random states, the
        halves of an exchange are taken one at a time, which is far faster on sparse models. The sample,
        and the trace, is then the lowest state so far in which every count was right. With the default
        `num_sweeps` and `beta_range`, a read of up to 1,000 variables cools several times. If there
        is one group and the couplings form clusters, as in a geometric graph, whole clusters are moved too.

        Args:
            bqm: The model, in bits or spins.
            groups: Pairs ``(variables, k)``: exactly k of these are 1 (or +1). They must not overlap.
            seed: From 0 to 2⁶³ - 1. With the same version and model it fixes the samples, unless
                the time limit cuts in.
            time_limit: Seconds for all the reads together. The reads begun by then are returned.

        Keyword Args:
            num_reads: Independent runs. By default, one per initial state, or 1.
            num_sweeps: Per read; a sweep proposes one move per variable. By default 1,000, or one
                per entry of an explicit schedule.
            beta_range: The first and last inverse temperature. By default, set from the biases.
            beta_schedule_type: ``"geometric"`` (the default) or ``"linear"`` steps between those.
            beta_schedule: Explicit inverse temperatures, over which the sweeps are spread evenly.
            acceptance: ``"metropolis"`` (the default), or ``"threshold"`` for the paper's Algorithm 1,
                which takes any move that is not downhill with probability 1 - p_T.
            threshold_schedule: Explicit values of p_T. By default 1 - exp(-10 t / MaxIter) / 2.
            initial_states: Samples to start from, which must keep the counts. Reads beyond them
                start at random.
            trace: Record ``info["energy_trace"]``: a row per read, holding the energy after each
                sweep (at 10,000 even steps in a longer read, or after each entry of an explicit
                schedule), and NaN once the read has ended. Algorithm 1 on spin vectors traces Eq. 6.

        Returns:
            The samples. ``info["iterations"]`` is the number of moves weighed.
        """
        self._check_kind("sample", bqm)
        landscape = landscapes.of_bqm(
            bqm, [] if groups is None else index_groups(groups, list(bqm.variables))
        )
        job = _Annealing(landscape, **self.remove_unknown_kwargs(**parameters))
        return self._sample_bqm(bqm, job, seed, time_limit)

    def sample_cqm(self, cqm: dimod.ConstrainedQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """Anneal a CQM whose constraints are disjoint "exactly k" equalities, as `sample` would."""
        self._check_kind("sample_cqm", cqm)
        if "groups" in parameters:
            raise InputError("sample_cqm takes its groups from the constraints; add one to the CQM instead")
        bqm, groups = split_cqm(cqm)
        if parameters.get("initial_states") is not None:
            parameters["initial_states"] = as_cqm_bits(parameters["initial_states"], cqm)
        samples = self.sample(bqm, groups=groups, **self.remove_unknown_kwargs(**parameters))
        values = samples.record.sample
        variables = list(samples.variables)
        is_spin = np.array([cqm.vartype(variable) is dimod.SPIN for variable in variables], bool)
        values = np.where(is_spin, 2 * values - 1, values)
        return dimod.SampleSet.from_samples_cqm((values, variables), cqm, info=samples.info)

    def prepare(self, problem: Problem, **parameters: Any) -> PreparedReads:
        """Choose the kernel for a problem, and lay out its arrays. The keywords are those of `sample`."""
        if "groups" in parameters:
            raise InputError("a problem has its own groups; `groups` applies to a BQM only")
        by_threshold = parameters.get("acceptance") == "threshold"
        return _Annealing(landscapes.of_problem(problem, by_threshold), **parameters)


class _Annealing(PreparedReads):
    """Annealing of one landscape."""

    def __init__(
        self,
        landscape: landscapes.Landscape,
        *,
        num_reads: int | None = None,
        num_sweeps: int | None = None,
        beta_range: Sequence[float] | None = None,
        beta_schedule_type: str = "geometric",
        beta_schedule: Sequence[float] | None = None,
        acceptance: str = "metropolis",
        threshold_schedule: Sequence[float] | None = None,
        initial_states: Any = None,
        trace: bool = False,
    ) -> None:
        self._landscape = landscape
        self.beta_range = landscape.beta_range
        self._traced = bool(trace)
        self._schedule = read_schedule(
            acceptance, beta_range, beta_schedule_type, beta_schedule, threshold_schedule
        )
        if num_sweeps is None and self._schedule.given is not None:
            num_sweeps = len(self._schedule.given)
        is_default = num_sweeps is None and beta_range is None and not self._schedule.by_threshold
        self._coolings = 1
        if (
            landscape.split and is_default and initial_states is None
        ):  # a small model gains from several short ones
            self._coolings = max(
                1, landscape.num_sweeps // max(_SHORTEST_COOLING, len(landscape.variables) // 2)
            )
        self._sweeps = sweeps_for(num_sweeps, landscape.num_sweeps)
        self._states, self._num_given = starting_states(landscape.variables, num_reads, initial_states)
        self._slots = slot_arrays(landscape.groups, len(landscape.variables))
        for number, (members, ones) in enumerate(landscape.groups if self._num_given else (), start=1):
            if ((self._states[: self._num_given, members] > 0).sum(axis=1) != ones).any():
                raise InputError(f"an initial state does not have exactly {ones} ones in group {number}")
        self.work = len(self._states) * (self._sweeps + 1) * (landscape.work_per_sweep + 1)
        self.most_moves = len(self._states) * self._sweeps * landscape.moves_per_sweep

    def run(self, seed: int, stop: Stop) -> Reads:
        landscape = self._landscape
        sweeps = self._sweeps
        states = self._states.copy()
        levels = np.tile(
            self._schedule.levels(sweeps // self._coolings, landscape.beta_range, self._traced),
            self._coolings,
        )
        trace = empty_trace(len(states) * self._traced, len(levels))
        run = AnnealRequest(
            states, self._num_given, levels, sweeps, self._schedule.by_threshold, trace, seed, stop.flag
        )
        slots = self._slots._replace(spin=self._slots.spin.copy())
        is_cooling = self._schedule.given is None and not run.by_threshold and 0 < levels[0] < levels[-1]
        if landscape.split and is_cooling and not self._num_given:
            clusters = cluster_arrays(landscape.arrays, landscape.groups, landscape.split.model.scale)
            begun, moves = exchange_split.anneal(landscape.split, clusters, run)
        else:
            begun, moves = landscape.anneal(landscape.arrays, slots, run)
        return Reads(states[:begun], moves, trace[:begun] if self._traced else None)
