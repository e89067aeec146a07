"""One place on a chip for a model: its chains, and the couplers among them."""

import dimod
import networkx as nx
import numpy as np
from dwave.embedding.chain_strength import uniform_torque_compensation

from hadqubo.common.arrays import Spins
from hadqubo.leap.embedding_cache import Chains
from hadqubo.leap.physical import PhysicalProblem


class Tile:
    """Embeds as Ocean's `embed_bqm` does, but on arrays, since a job has dozens of tiles.

    Attributes:
        chains: The qubits of each variable. A smaller model takes the first chains.
    """

    def __init__(self, chains: Chains, graph: nx.Graph) -> None:
        self.chains = chains
        self._lengths = np.array([len(chain) for chain in chains], int)
        self._qubits = np.array([qubit for chain in chains for qubit in chain], int)
        self._variable_of = np.arange(len(chains)).repeat(self._lengths)
        places = {qubit: place for place, qubit in enumerate(self._qubits.tolist())}
        couplers = (sorted((places[u], places[v])) for u, v in graph.subgraph(places).edges)
        self._couplers = np.array(sorted(couplers), int).reshape(-1, 2)

    def embed(self, model: dimod.BQM, gauge: Spins, chain_strength: float | None = None) -> PhysicalProblem:
        """Spread each bias evenly over the qubits of its chain, or over the couplers between two chains.

        Args:
            model: In bits or in spins.
            gauge: A sign for each variable. Its chain holds the variable's spin times that sign.
            chain_strength: For the model in spins. By default, Ocean's uniform torque compensation.
        """
        count = model.num_variables
        ising = model.change_vartype(dimod.SPIN, inplace=False)
        fields, (first, second, values), _ = ising.to_numpy_vectors(list(model.variables))
        couplings = np.zeros((count, count))
        couplings[first, second] = values * gauge[first] * gauge[second]
        couplings += couplings.T
        num_qubits = self._lengths[:count].sum()
        couplers = self._couplers[self._couplers[:, 1] < num_qubits]
        u, v = self._variable_of[couplers].T
        sharing = np.bincount(u * count + v, minlength=count**2)[u * count + v]
        strength = chain_strength or uniform_torque_compensation(ising)
        j = np.where(u == v, -float(strength), couplings[u, v] / sharing)
        h = (fields * gauge / self._lengths[:count])[self._variable_of[:num_qubits]]
        return PhysicalProblem(self._qubits[:num_qubits], h, couplers, j)
