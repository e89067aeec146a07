"""What every method is: does it apply, what will it cost, and what is its next step."""

import abc
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from hadqubo.common.errors import InputError
from hadqubo.formulations.statement import Statement
from hadqubo.model.problem import Problem, Solution
from hadqubo.model.size import Size
from hadqubo.search.methods.estimate import CALL_EFFORT, CALL_SECONDS, FLIP_SECONDS, Estimate
from hadqubo.search.methods.steps import Step
from hadqubo.search.request import Request
from hadqubo.search.sampling.capabilities import Capabilities
from hadqubo.search.sampling.seeded import SeededSampler

USUAL_TILES = 60

_SYMMETRY_BITS = 10  # solutions come in families of about this size, from negating and permuting rows
_AMPLE_FAMILY_BITS = 10  # with fewer families, a walk is slower than the rarity suggests
_LEAST_CHANCE = -6
_MIRRORED_COST = 4 / 3  # on log₂ of a kernel's flips, where a block is of skew type or symmetric
_SURE_PROPUS_BITS = 4  # log₂ of the families at which propus blocks most often exist
_PROPUS_BITS_PER_HALVING = 4  # of that chance; about one subgroup in six succeeds with no family expected


@dataclass(frozen=True, eq=False)
class Task:
    """A problem for a sampler: all that a method needs to know.

    Attributes:
        statement: The problem, which is built only when `problem` is read.
        request: The user's settings, such as the cap on variables.
        sampler_name: For messages alone.
        capabilities: What the sampler can do.
    """

    statement: Statement
    request: Request
    sampler_name: str
    capabilities: Capabilities

    @property
    def size(self) -> Size:
        """The problem's counts, which cost nothing to know."""
        return self.statement.size

    @property
    def problem(self) -> Problem:
        """The problem. A plan can hold hundreds, so `check` and `estimate` should make do with `size`."""
        return self.statement.problem

    @property
    def tiles(self) -> int:
        """How many small models each call should carry. Until a chip is known, a usual number stands in."""
        return self.request.tiles or (USUAL_TILES if self.capabilities.needs_embedding else 1)

    @property
    def seconds_per_effort(self) -> float:
        """For a walk by this sampler. A method that is no walk counts its effort in the same unit."""
        return FLIP_SECONDS if self.capabilities.takes_system else CALL_SECONDS / CALL_EFFORT


class Attempts(NamedTuple):
    """For a benchmark: the claims of each of some independent attempts, and the seconds that they took."""

    claims: list[Iterable[Solution]]
    seconds: float


class Method(abc.ABC):
    """A way in which a sampler can get a problem. A subclass sets `name` and writes `steps`.

    One object serves every search and every thread, so it must keep no state of its own.

    Attributes:
        name: The value of ``--decompose``, and of a result's `decompose`.
        attempts_are_reads: Whether a benchmark's effort is the sweeps of one read, and not a number of calls.
        cap_on_a_chip: The variables in one call to a QPU, unless the user gives a cap. None is the usual cap.
        lifts: Whether it makes use of a structure's quotients.
    """

    name: str
    attempts_are_reads = False
    cap_on_a_chip: int | None = None
    lifts = False

    def check(self, task: Task) -> None:
        """Raise an `InputError` that says why, if this method does not apply.

        By default it needs a sampler of small BQMs, and a problem that fits in memory.
        """
        self.check_takes_small_models(task)
        task.size.check_system(str(task.statement))

    def estimate(self, task: Task, rarity: float) -> Estimate:
        """What a matrix should cost. By default, as much as a walk on all the spins, by small BQMs.

        Args:
            task: One that passed `check`.
            rarity: -log₂ of the share of all states that are solutions. It is a guess from the
                size at first, and computed from the problem before that gets a turn.
        """
        families = task.size.spins - rarity - _SYMMETRY_BITS
        scarcity = min(max(_AMPLE_FAMILY_BITS - families, 0), _AMPLE_FAMILY_BITS) / 2
        guidance = task.size.implied / 3  # each implied residual makes a walk a little easier
        cost = rarity / 2 - 2 + scarcity - guidance
        if task.request.wanted_property and task.capabilities.takes_system:
            cost *= _MIRRORED_COST
        chance = families
        if task.request.symmetric:
            chance = (families - _SURE_PROPUS_BITS) / _PROPUS_BITS_PER_HALVING
        return Estimate(cost, min(max(chance, _LEAST_CHANCE), 0))

    @abc.abstractmethod
    def steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        """Search from a fresh start, with a yield after each short piece of work, until nothing is left to try."""

    def call_size(self, task: Task) -> int | None:
        """The most variables in one call, for which a QPU needs a clique; None if it sends the whole model."""
        return min(task.size.spins, task.request.cap)

    def shares_work(self, task: Task) -> bool:
        """Whether workers should be one stream's `team`, in place of running independent streams."""
        return False

    def terms_held(self, task: Task) -> int:
        """Roughly how many terms each worker keeps in memory, which limits the default number of workers."""
        return task.size.terms

    def unstructured_reach(self, capabilities: Capabilities) -> float:
        """The order up to which it is better off with no structure assumed."""
        return 2

    def attempts(self, task: Task, sampler: SeededSampler) -> Callable[[int, int], Attempts]:
        """For a benchmark, a function that makes about so many attempts at so much effort.

        By default an attempt is `steps` from a fresh start, for exactly that many calls.
        """

        def attempt(count: int, calls: int) -> Attempts:
            started = time.perf_counter()
            claims = [self._attempt(task, sampler, calls) for _ in range(count)]
            return Attempts(claims, time.perf_counter() - started)

        return attempt

    def _attempt(self, task: Task, sampler: SeededSampler, calls: int) -> Iterable[Solution]:
        sampler.last_call = sampler.calls + calls
        claims = []
        for step in islice(self.steps(task, sampler), calls):
            claims.append(step.claims)
            if sampler.calls >= sampler.last_call or sampler.stop.is_set():
                break
        return chain.from_iterable(claims)

    def check_takes_small_models(self, task: Task) -> None:
        """Refuse a sampler, or settings, that need the whole model."""
        if task.request.weights:
            raise InputError(
                f"weights shape the whole BQM, which the decomposition {self.name} does not use; leave them out"
            )
        if not task.capabilities.takes_small_models:
            reason = "bills each call for seconds" if task.capabilities.is_billed else "takes no BQM"
            raise InputError(
                f"{task.sampler_name} {reason}, so it gets the whole model; leave out --decompose"
            )
