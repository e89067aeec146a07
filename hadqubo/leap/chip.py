"""One QPU: where models fit on it, and what a job on it costs."""

import logging
from collections.abc import Callable
from functools import cached_property
from typing import Any

import dimod
import minorminer
import networkx as nx
from dwave.system.samplers.dwave_sampler import qpu_graph
from minorminer.busclique import find_clique_embedding
from minorminer.utils.parallel_embeddings import find_multiple_embeddings

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.leap.embedding_cache import Chains, cached_tiles
from hadqubo.leap.typical import typical_solver

log = logging.getLogger(__name__)

_EMBEDDING_SECONDS = 60
_CLIQUE_DENSITY = 0.25  # a denser model tries a clique embedding first
_MOST_STRETCH = 1.5  # a tile is dropped if its longest chain is this many times that of the best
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

    def tiles(self, size: int) -> list[Chains]:
        """As many disjoint cliques of that size as fit, those with the shortest chains first."""
        clique = nx.complete_graph(size)
        return cached_tiles(
            [*self._identity, "tiles"], clique, self.graph, lambda: self._disjoint_cliques(clique)
        )

    def check_description(self) -> None:
        """Raise whatever a malformed description of the solver would raise later."""
        _ = self.graph, self.properties["h_range"], self.properties["j_range"], self.most_reads(1, None, 1)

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
            if found := _find_clique(attempt, self.graph):
                best = _as_chains(found)
            else:
                too_many = attempt
            attempt = (len(best) + too_many) // 2
        return best

    def _disjoint_cliques(self, clique: nx.Graph) -> list[Chains]:
        log.info("Finding tiles of %d variables on %s. They are kept for later runs.", len(clique), self.name)
        embeddings = find_multiple_embeddings(
            clique,
            self.graph,
            max_num_emb=None,
            use_filter=False,
            one_to_iterable=True,
            embedder=lambda source, free: _find_clique(len(source), free),
        )
        tiles = sorted(map(_as_chains, embeddings), key=_longest_chain)
        return [
            tile for tile in tiles if _longest_chain(tile) <= _MOST_STRETCH * _longest_chain(tiles[0]) + 1
        ]

    def _any_embedding(self, source: nx.Graph) -> Chains:
        if nx.density(source) > _CLIQUE_DENSITY:
            clique = self._largest_clique_up_to(len(source))
            if len(clique) == len(source):
                return clique
        options = {"random_seed": 0, "timeout": _EMBEDDING_SECONDS, "chainlength_patience": 3}
        return _as_chains(minorminer.find_embedding(source, self.graph, **options))

    @property
    def _identity(self) -> list[object]:
        return [self.name, self.solver.graph_id]

    def _cached(self, source: nx.Graph, find: Callable[[], Chains]) -> Chains:
        return cached_tiles(self._identity, source, self.graph, lambda: [find()])[0]


def _find_clique(size: int, graph: nx.Graph) -> dict[int, Any]:
    asked = max(size, _LEAST_ZEPHYR_CLIQUE) if graph.graph["family"] == "zephyr" else size
    # minorminer's own cache lives in the virtual environment, which may be read-only.
    found = find_clique_embedding(asked, graph, seed=0, use_cache=False)
    return {variable: chain for variable, chain in found.items() if variable < size}


def _longest_chain(chains: Chains) -> int:
    return max(map(len, chains))


def _as_chains(embedding: dict[int, Any]) -> Chains:
    return [[int(qubit) for qubit in embedding[variable]] for variable in range(len(embedding))]


def ideal_chips() -> list[Chip]:
    """Full-size Pegasus and Zephyr graphs with no dead qubits, timed as Advantage and Advantage2 systems."""
    return [
        Chip(typical_solver("ideal Pegasus", "pegasus", [16])),
        Chip(typical_solver("ideal Zephyr", "zephyr", [12, 4])),
    ]
