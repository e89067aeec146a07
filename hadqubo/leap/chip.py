"""One QPU: where models fit on it, and what a job on it costs."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeAlias

import dimod
import minorminer
import networkx as nx
from dwave.embedding import is_valid_embedding
from dwave.system.samplers.dwave_sampler import qpu_graph
from minorminer.busclique import find_clique_embedding

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.common.files import parse_json, read_bytes, whole_file
from hadqubo.common.folders import cache_folder
from hadqubo.leap.ideal import ideal_solver

Chains: TypeAlias = list[list[int]]
"""The qubits of variables 0, 1, 2, …"""

FORMAT_VERSION = 1
_EMBEDDING_SECONDS = 60
_CLIQUE_DENSITY = 0.25  # a denser model tries a clique embedding first
_LEAST_ZEPHYR_CLIQUE = 9  # for 5 to 8, minorminer 0.2.22 takes memory until it is killed


class Chip:
    """A structured solver of the cloud client. Nothing here uses the network."""

    def __init__(self, solver: Any) -> None:
        self.solver = solver
        self.name = str(solver.name)
        self.properties = solver.properties

    @cached_property
    def graph(self) -> nx.Graph:
        """The working qubits and couplers, with the topology's attributes that minorminer needs."""
        topology = self.properties["topology"]
        qubits = self.solver.nodes
        couplers = self.solver.undirected_edges
        return qpu_graph(topology["type"], topology["shape"], sorted(qubits), sorted(couplers))

    def clique(self, size: int) -> Chains:
        """Chains that all touch each other: `size` of them, or as many as fit if that is fewer."""
        return self._cached(nx.complete_graph(size), lambda: self._largest_clique_up_to(size))

    def embed(self, bqm: dimod.BQM) -> Chains:
        """Chains for a model's own graph, in the order of its variables.

        Raises:
            TooLargeError: No embedding was found.
        """
        count = bqm.num_variables
        if count > len(self.graph) or bqm.num_interactions > self.graph.number_of_edges() // 4:
            chains = []  # chains need most couplers for themselves, so there is no point in trying
        else:
            source = nx.empty_graph(count)
            source.add_edges_from((bqm.variables.index(u), bqm.variables.index(v)) for u, v in bqm.quadratic)
            chains = self._cached(source, lambda: self._any_embedding(source))
        if len(chains) < count:
            raise TooLargeError(
                f"no embedding was found on {self.name} for the whole model, with its {count:,} variables and "
                f"{bqm.num_interactions:,} couplers; use --decompose auto, or --sampler hybrid"
            )
        return chains

    def seconds(self, qubits: int, reads: int, annealing_time: float | None) -> float:
        """The QPU access time of a job on so many qubits. `annealing_time` is in microseconds."""
        return float(self.solver.estimate_qpu_access_time(qubits, reads, annealing_time)) / 1e6

    def most_reads(self, qubits: int, annealing_time: float | None, seconds: float) -> int:
        """How many reads one job can have, within the solver's limits and within `seconds`."""
        seconds = min(seconds, self.properties.get("problem_run_duration_range", (0, 1e6))[1] / 1e6)
        programming = self.seconds(qubits, 0, annealing_time)
        per_read = self.seconds(qubits, 1, annealing_time) - programming
        affordable = int((seconds - programming) / per_read)
        return min(affordable, int(self.properties["num_reads_range"][1]))

    def check_annealing_time(self, microseconds: float | None) -> None:
        """Raise `InputError` unless the chip can anneal for this long. None stands for its default."""
        least, most = self.properties["annealing_time_range"]
        if microseconds is not None and not least <= microseconds <= most:
            raise InputError(
                f"{self.name} anneals for {least:g} to {most:g} microseconds, not {microseconds:g}"
            )

    def _largest_clique_up_to(self, size: int) -> Chains:
        best = Chains()
        too_many = size + 1
        attempt = size
        while attempt > len(best):
            asked = max(attempt, _LEAST_ZEPHYR_CLIQUE) if self.graph.graph["family"] == "zephyr" else attempt
            # minorminer's own cache lives in the virtual environment, which may be read-only.
            if found := find_clique_embedding(asked, self.graph, seed=0, use_cache=False):
                best = _as_chains(found)[:attempt]
            else:
                too_many = attempt
            attempt = (len(best) + too_many) // 2
        return best

    def _any_embedding(self, source: nx.Graph) -> Chains:
        if nx.density(source) > _CLIQUE_DENSITY:
            clique = self._largest_clique_up_to(len(source))
            if len(clique) == len(source):
                return clique
        options = {"random_seed": 0, "timeout": _EMBEDDING_SECONDS, "chainlength_patience": 3}
        return _as_chains(minorminer.find_embedding(source, self.graph, **options))

    def _cached(self, source: nx.Graph, find: Callable[[], Chains]) -> Chains:
        key = json.dumps([self.name, self.solver.graph_id, len(source), sorted(map(sorted, source.edges))])
        path = cache_folder() / "embeddings" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"
        with suppress(ValueError, TypeError, KeyError):  # absent or damaged
            record = parse_json(read_bytes(path, 1 << 24))
            chains = [[int(qubit) for qubit in chain] for chain in record["chains"]]
            whole = record["format_version"] == FORMAT_VERSION and 0 < len(chains) == record["size"]
            if whole and is_valid_embedding(
                dict(enumerate(chains)), source.subgraph(range(len(chains))), self.graph
            ):
                return chains
        chains = find()
        record = {"format_version": FORMAT_VERSION, "size": len(chains), "chains": chains}
        with suppress(OSError, InputError):  # a cache that cannot be written only costs time
            path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(path) as file:
                file.write(json.dumps(record).encode())
        return chains


def _as_chains(embedding: dict[int, Any]) -> Chains:
    return [[int(qubit) for qubit in embedding[variable]] for variable in range(len(embedding))]


def ideal_chips() -> list[Chip]:
    """Full-size Pegasus and Zephyr graphs with no dead qubits, both with the timings of an Advantage system."""
    return [Chip(ideal_solver("pegasus", [16])), Chip(ideal_solver("zephyr", [12, 4]))]
