"""The sampler as a method sees it: seeded, stoppable, and counting what it is asked to do."""

import random
import sys
from collections.abc import Sequence

import dimod
import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.stop import Stop
from hadqubo.common.team import Team
from hadqubo.search.request import DEFAULT_MAX_MEMORY
from hadqubo.search.result import Stage
from hadqubo.search.sampling.adapter import Adapter, Query
from hadqubo.search.sampling.dialects import Hints


class SeededSampler:
    """One stream of calls to a sampler. A method takes all of its random numbers from `next_seed`.

    Attributes:
        adapter: The sampler, with its capabilities.
        seed: Fixes every seed that follows.
        stop: Set when the search should end. Long work must look at it.
        calls: Calls answered so far.
        reads: Samples returned.
        moves: Moves weighed, if the sampler counts them.
        max_variables: The size of the largest model sent.
        last_call: A kernel that makes many calls at once stops when `calls` reaches this.
        team: Workers among which a method may share its work.
        max_memory: The bytes that this stream's methods may use together.
        bytes_held: What each of them keeps between its steps.
        activity: The stage under way, for the status line.
    """

    def __init__(
        self, adapter: Adapter, seed: int, max_memory: int = DEFAULT_MAX_MEMORY, team: Team | None = None
    ) -> None:
        self.adapter = adapter
        self.seed = seed
        self.stop = Stop()
        self.calls = 0
        self.reads = 0
        self.moves = 0
        self.max_variables = 0
        self.last_call = sys.maxsize
        self.team = team or Team()
        self.max_memory = max_memory
        self.bytes_held: dict[object, int] = {}
        self.activity: Stage | None = None
        self._rng = random.Random(seed)

    def next_seed(self) -> int:
        """A seed for one call or one generator, of as many bits as neal takes."""
        return self._rng.getrandbits(31)

    def sample(self, model: dimod.BQM | dimod.CQM, hints: Hints) -> Spins:
        """Call the sampler.

        Args:
            model: In bits or in spins.
            hints: How to sample it. The user's own keywords win over these.

        Returns:
            A row for each read, with a column for each variable in the model's order. Values are
            +1 and -1, even for a model in bits. There may be no rows.
        """
        variables = len(model.variables)
        if not variables:  # some samplers fail on an empty model, and it has just the one state
            return np.empty((1, 0), np.int8)
        self.max_variables = max(self.max_variables, variables)
        answer = self.adapter.sample(model, hints, self.next_seed(), self.stop.is_set)
        self.record(variables, len(answer.states), answer.moves)
        return answer.states

    def sample_many(self, queries: Sequence[Query]) -> list[Spins]:
        """Like `sample`, for a model on each tile. It counts as one call."""
        variables = max(query.model.num_variables for query in queries)
        if len(queries) == 1 or not variables:
            return [self.sample(*query) for query in queries]
        answers = self.adapter.sample_many(queries, self.next_seed, self.stop.is_set)
        self.record(variables, sum(len(answer.states) for answer in answers))
        return [answer.states for answer in answers]

    def record(self, variables: int, reads: int, moves: int = 0, calls: int = 1) -> None:
        """Count calls that were answered. `sample` does this itself."""
        self.calls += calls
        self.reads += reads
        self.moves += moves
        self.max_variables = max(self.max_variables, variables)
