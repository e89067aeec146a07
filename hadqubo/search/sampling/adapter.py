"""Adapters for samplers that run on this machine: any dimod sampler, and those that also take systems."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import dimod

from hadqubo.common.arrays import Spins
from hadqubo.common.checks import one_of, whole_number
from hadqubo.common.errors import HadquboError, InputError, SamplerError
from hadqubo.model.problem import Problem
from hadqubo.model.samples import spins_of
from hadqubo.samplers.native import MAX_SWEEPS, NativeSampler, PreparedReads
from hadqubo.samplers.peers.interface import NoSolutionError
from hadqubo.samplers.schedules import read_beta_range
from hadqubo.search.sampling.capabilities import Capabilities
from hadqubo.search.sampling.dialects import Dialect, Hints

MAX_READS = 1_000_000

_MOST_DENSE_VARIABLES = 5_000  # dwave-tabu holds several dense copies of the model
_SET_BY_THE_SEARCH = {"seed", "time_limit", "interrupt_function", "groups", "trace"}


class Query(NamedTuple):
    """A small model, and how a method would like it sampled."""

    model: dimod.BQM
    hints: Hints


class Answer(NamedTuple):
    """A row of spins for each read, and the moves weighed if the sampler counts them."""

    states: Spins
    moves: int


class Adapter:
    """Any dimod sampler, with the keywords that the user chose for it.

    Attributes:
        name: What results call it.
        sampler: The sampler itself.
        parameters: The user's keywords, checked.
        dialect: The keywords that it knows.
    """

    method_name = "sample"
    most_sweeps = 20_000_000  # Ocean's annealers hold a temperature for every sweep

    def __init__(self, name: str, sampler: Any, parameters: Mapping[str, Any]) -> None:
        self.name = name
        self.sampler = sampler
        self.parameters = dict(parameters)
        self.dialect = Dialect(sampler, self.method_name)
        # Ocean's samplers ignore a misspelt keyword, so it has to be caught here.
        for keyword in parameters:
            one_of(f"{name} parameter", keyword, sorted(self.dialect.options - _SET_BY_THE_SEARCH))
        if "num_reads" in parameters:
            whole_number("the number of reads", parameters["num_reads"], most=MAX_READS)
        if "num_sweeps" in parameters:
            whole_number("the number of sweeps", parameters["num_sweeps"], most=self.most_sweeps)
        if "beta_range" in parameters:
            self.parameters["beta_range"] = read_beta_range(parameters["beta_range"])

    @cached_property
    def capabilities(self) -> Capabilities:
        """What this sampler can do with these keywords."""
        return self._declare()

    def _declare(self) -> Capabilities:
        return Capabilities(
            takes_seed="seed" in self.dialect.keywords,
            takes_tiles="density" in self.dialect.keywords,  # the control must be able to stand in for a chip
            most_variables=_MOST_DENSE_VARIABLES if self.dialect.is_dwave_tabu else None,
        )

    def sample(
        self, model: dimod.BQM | dimod.CQM, hints: Hints, seed: int, is_stopped: Callable[[], bool]
    ) -> Answer:
        """Make one call. The spins come in the model's order; energies are not trusted, so not returned."""
        variables = list(model.variables)
        keywords = self.dialect.translate(hints, self.parameters, len(variables), seed, is_stopped)
        try:
            sampleset = self._call(model, keywords)
            samples = dimod.as_samples([] if sampleset is None else sampleset)  # resolves a pending one
        except (HadquboError, NoSolutionError):
            raise
        except Exception as error:
            raise SamplerError(f"the sampler {self.name} failed: {type(error).__name__}: {error}") from error
        try:
            states = spins_of(samples, variables)
        except InputError as error:
            raise SamplerError(f"the sampler {self.name} gave an unusable answer: {error}") from None
        if not isinstance(sampleset, dimod.SampleSet):
            return Answer(states, 0)
        # It may have merged equal reads.
        repeats = sampleset.record.num_occurrences.clip(1, 1 + MAX_READS // (1 + len(states)))
        moves = sampleset.info.get("iterations", 0) if self.capabilities.takes_system else 0
        return Answer(states.repeat(repeats.astype(int), axis=0), moves)

    def _call(self, model: Any, keywords: Mapping[str, Any]) -> Any:
        return getattr(self.sampler, self.method_name)(model, **keywords)

    def sample_many(
        self, queries: Sequence[Query], next_seed: Callable[[], int], is_stopped: Callable[[], bool]
    ) -> list[Answer]:
        """Make one call on several models, if it `takes_tiles`."""
        return [self.sample(model, hints, next_seed(), is_stopped) for model, hints in queries]

    def prepare(self, problem: Problem, **offered: Any) -> PreparedReads:
        """Ready a sampler of systems for a problem. It gets those of the `offered` keywords that it knows."""
        known = {name: value for name, value in offered.items() if name in self.dialect.keywords}
        prepared: PreparedReads = self.sampler.prepare(problem, **known | self.parameters)
        return prepared


class NativeAdapter(Adapter):
    """A `NativeSampler`, which says for itself what it is good at. A subclass inherits all of that."""

    most_sweeps = MAX_SWEEPS

    def _declare(self) -> Capabilities:
        return replace(
            super()._declare(),
            whole_model="system",
            takes_seed=True,
            takes_small_models=type(self.sampler).sample is not NativeSampler.sample,
            # Each kernel knows just these keywords.
            grows_columns=hasattr(self.sampler, "grow_columns")
            and self.parameters.keys() <= {"num_sweeps", "tenure"},
            walks_blocks=hasattr(self.sampler, "walk_block") and self.parameters.keys() <= {"tenure"},
            unstructured_reach=self.sampler.unstructured_reach,
            whole_matrix_reach=self.sampler.whole_matrix_reach,
            follows_paper=self.parameters.get("acceptance") == "threshold",
        )
