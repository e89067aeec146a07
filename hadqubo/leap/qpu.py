"""A QPU as a sampler. One job carries a small model on each of the chip's tiles."""

import hashlib
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import TooLargeError
from hadqubo.leap.chip import Chip
from hadqubo.leap.embedding_cache import Chains
from hadqubo.leap.faults import translate_errors
from hadqubo.leap.journal import Job, VariableMap
from hadqubo.leap.physical import side_by_side
from hadqubo.leap.sampler import Call, LeapSampler, Submission
from hadqubo.leap.tile import Tile

_READS_ON_ONE_TILE = 200
_SAMPLING_SHARE = 0.7  # a tiled job samples for this many times as long as it programs; see docs/tuning.md
_MARGIN = 1.1  # a job may take a little longer than its estimate, and the budget must hold even so


class QpuSampler(LeapSampler):
    """Embeds the models of every call on the same tiles.

    Attributes:
        find_tiles: Gives the chains of each tile, when the first job needs them.
    """

    find_tiles: Callable[[Chip], list[Chains]]

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that `sample` takes, in dimod's form."""
        return {name: [] for name in ("num_reads", "annealing_time", "chain_strength", "interrupt_function")}

    @cached_property
    def chip(self) -> Chip:
        """The chosen QPU. The first use connects to Leap."""
        chip = Chip(self.service.sampler.solver)
        # A malformed description should fail here, as Leap's fault.
        translate_errors(chip.check_description, self.service.credentials)
        return chip

    @cached_property
    def tiles(self) -> list[Tile]:
        """Each holds the run's largest model."""
        return [Tile(chains, self.chip.graph) for chains in self.find_tiles(self.chip)]

    def least_seconds(self, annealing_time: float | None) -> float:
        """The budget that one read of all the tiles needs."""
        self.chip.check_annealing_time(annealing_time)
        qubits = sum(len(chain) for tile in self.tiles for chain in tile.chains)
        return _MARGIN * self.chip.seconds(max(qubits, 1), 1, annealing_time)

    def prepare_job(
        self,
        call: Call,
        reads: int | None,
        seconds_left: float,
        annealing_time: float | None = None,
        chain_strength: float | None = None,
        **_: Any,
    ) -> Submission | None:
        """Embed as many models as there are tiles, for as many reads as a job holds and `seconds_left` pays for.

        Each model gets a gauge, and a scale of its own, so that one with large biases does not push the others
        into the noise. `annealing_time` is in microseconds.

        Returns:
            None if not even one read can be paid for.

        Raises:
            TooLargeError: A model has more variables than a tile has chains.
        """
        chip = self.chip
        chip.check_annealing_time(annealing_time)
        problems = []
        chains = Chains()
        places = list[int]()
        for tile, (place, model) in zip(self.tiles, call.models.items(), strict=False):
            count = model.num_variables
            if count > len(tile.chains):
                raise TooLargeError(
                    f"{chip.name} now holds {len(tile.chains)} variables, and this run needs {count}"
                )
            problem = tile.embed(model, gauge(call.name, place, count), chain_strength)
            problems.append(problem.scaled_to_fit(chip.properties))
            chains += tile.chains[:count]
            places += [place] * count
        physical = side_by_side(problems)
        qubits = len(physical.qubits)
        reads = reads or usual_reads(chip, len(self.tiles), qubits, annealing_time)
        reads = min(reads, chip.most_reads(qubits, annealing_time, seconds_left / _MARGIN))
        if reads < 1:
            return None
        timing = {} if annealing_time is None else {"annealing_time": annealing_time}
        send = partial(self.service.sampler.sample, physical.to_bqm(), num_reads=reads, **timing)
        variable_map = VariableMap(variables=list(range(len(chains))), chains=chains, tiles=places)
        return Submission(variable_map, reads, chip.seconds(qubits, reads, annealing_time), send)

    def split_answer(self, job: Job, spins: Spins) -> Iterator[tuple[int, Spins]]:
        """Each tile's samples, with its gauge undone."""
        if job.variable_map.tiles is None:  # from a journal of an earlier format
            yield 0, spins
            return
        places = np.array(job.variable_map.tiles)
        for place in np.unique(places).tolist():
            own = spins[:, places == place]
            yield place, own * gauge(job.call, place, own.shape[1])


def usual_reads(chip: Chip, tiles: int, qubits: int, annealing_time: float | None) -> int:
    """The reads of a job that make the most progress for its billed time.

    Programming the chip is a fixed cost, so very few reads waste a job. But a model's later reads mostly
    repeat its earlier ones, so very many waste it too.
    """
    if tiles == 1:
        return _READS_ON_ONE_TILE
    programming = chip.seconds(qubits, 0, annealing_time)
    return max(chip.most_reads(qubits, annealing_time, programming * (1 + _SAMPLING_SHARE)), 1)


def gauge(call: str, place: int, count: int) -> Spins:
    """Random signs for one model of a call, which keep a qubit's bias from always favouring one answer.

    They are a hash, so that every release reads a journal's answers alike.

    >>> gauge("0123456789abcdef/0", 3, 6).tolist()
    [1, -1, 1, 1, 1, -1]
    """
    digest = hashlib.shake_128(f"{call}/{place}".encode()).digest(count)
    return np.where(np.frombuffer(digest, np.uint8) & 1, -1, 1).astype(np.int8)
