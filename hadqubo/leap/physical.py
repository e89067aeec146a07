"""A problem on physical qubits, and fitting it to the ranges of a QPU."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import dimod
import networkx as nx
import numpy as np
from dwave.system.coupling_groups import coupling_groups

from hadqubo.common.arrays import Floats, Integers


class PhysicalProblem(NamedTuple):
    """An Ising problem on some of a chip's qubits.

    Attributes:
        qubits: Their names on the chip.
        h: The field on each.
        couplers: A row for each, with the places in `qubits` of its two ends.
        j: The strength of each.
    """

    qubits: Integers
    h: Floats
    couplers: Integers
    j: Floats

    def scaled_to_fit(self, properties: Mapping[str, Any]) -> "PhysicalProblem":
        """As large as a solver's ranges allow, as its ``auto_scale`` makes it.

        >>> problem = PhysicalProblem(np.array([7, 8]), np.array([1.0, 0]), np.array([[0, 1]]), np.array([-8.0]))
        >>> problem.scaled_to_fit({"h_range": [-4, 4], "j_range": [-1, 1], "extended_j_range": [-2, 1]}).h.tolist()
        [0.25, 0.0]
        """
        total_couplings = np.bincount(self.couplers.ravel(), self.j.repeat(2), len(self.qubits))
        excess = max(
            _excess(self.h, properties["h_range"]),
            _excess(self.j, properties.get("extended_j_range") or properties["j_range"]),
            _excess(total_couplings, properties.get("per_qubit_coupling_range") or (-np.inf, np.inf)),
        )
        if allowed := properties.get("per_group_coupling_range"):
            excess = max(excess, _excess(self._group_couplings(properties["topology"]), allowed))
        return self._replace(h=self.h / excess, j=self.j / excess) if excess else self

    def _group_couplings(self, topology: Mapping[str, Any]) -> Floats:
        """Advantage2 splits each qubit's couplers into two groups, and limits the total of each."""
        graph = nx.Graph(family=topology["type"], rows=topology["shape"][0])
        graph.add_weighted_edges_from(zip(*self.qubits[self.couplers].T.tolist(), self.j, strict=True))
        return np.array([sum(graph[u][v]["weight"] for u, v in group) for group in coupling_groups(graph)])

    def to_bqm(self) -> dimod.BQM:
        """The same problem, with the qubits as its variables, in their order."""
        quadratic = (*self.couplers.T, self.j)
        return dimod.BQM.from_numpy_vectors(
            self.h, quadratic, 0, dimod.SPIN, variable_order=self.qubits.tolist()
        )

    @classmethod
    def from_bqm(cls, bqm: dimod.BQM) -> "PhysicalProblem":
        """The inverse of `to_bqm`, with the qubits in ascending order."""
        qubits = sorted(bqm.variables)
        h, (first, second, j), _ = bqm.spin.to_numpy_vectors(qubits, sort_indices=True)
        return cls(np.array(qubits), h, np.column_stack((first, second)), j)


def side_by_side(problems: Sequence[PhysicalProblem]) -> PhysicalProblem:
    """One problem from several that share no qubit."""
    qubits, h, couplers, j = zip(*problems, strict=True)
    starts = np.cumsum([0, *map(len, qubits[:-1])])
    renumbered = [ends + start for ends, start in zip(couplers, starts, strict=True)]
    return PhysicalProblem(*map(np.concatenate, (qubits, h, renumbered, j)))


def _excess(values: Floats | Integers, allowed: Sequence[float]) -> float:
    """The factor by which the values overshoot a range that has 0 inside."""
    return float(max(values.min(initial=0) / allowed[0], values.max(initial=0) / allowed[1]))
