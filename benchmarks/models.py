"""Unconstrained models of other people's kinds: readers for two public formats, and generators."""

from pathlib import Path

import dimod
import networkx as nx
import numpy as np
from dwave.graphs import pegasus_graph


def read_triples(path):
    """Line 1 has the counts of variables and entries. Each further line is ``i j value``, from 1."""
    header, *lines = Path(path).read_text().strip().splitlines()
    table = np.loadtxt(lines, ndmin=2)
    return int(header.split()[0]), table[:, 0].astype(int) - 1, table[:, 1].astype(int) - 1, table[:, 2]


def read_gset(path):
    """The BQM whose energy is minus the cut."""
    size, left, right, weight = read_triples(path)
    return dimod.BQM.from_numpy_vectors(np.zeros(size), (left, right, weight / 2), -weight.sum() / 2, "SPIN")


def read_beasley(path):
    """An entry off the diagonal counts twice."""
    size, left, right, value = read_triples(path)
    pair = left != right
    linear = np.bincount(left[~pair], value[~pair], size)
    return dimod.BQM.from_numpy_vectors(linear, (left[pair], right[pair], 2 * value[pair]), 0, "BINARY")


def with_fields(bqm, size):
    """A copy with normal noise of this size added to each linear bias."""
    noisy = bqm.copy()
    noisy.add_linear_from_array(np.random.default_rng(0).normal(0, size, bqm.num_variables))
    return noisy


def with_float_weights(bqm):
    """A copy with every bias changed by about 1 part in 1,000, so that they have no common step."""
    rng = np.random.default_rng(0)
    linear, (left, right, quadratic), offset = bqm.to_numpy_vectors()
    linear, quadratic = (each * rng.normal(1, 1e-3, len(each)) for each in (linear, quadratic))
    return dimod.BQM.from_numpy_vectors(linear, (left, right, quadratic), offset, bqm.vartype)


def spin_glass(edges, couplings):
    """Spins on an array of edges. The `couplings` are ``"±1"``, ``"normal"`` or ``"cut"``, which is all +1."""
    rng = np.random.default_rng(1)
    count = len(edges)
    values = {"±1": rng.choice([-1.0, 1.0], count), "normal": rng.normal(size=count), "cut": np.ones(count)}
    return dimod.BQM.from_numpy_vectors(np.zeros(edges.max() + 1), (*edges.T, values[couplings]), 0, "SPIN")


def edges_of(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def torus(*shape):
    sites = np.arange(np.prod(shape)).reshape(shape)
    return np.concatenate(
        [np.column_stack((sites.ravel(), np.roll(sites, 1, axis).ravel())) for axis in range(len(shape))]
    )


def independent_set(edges):
    """Weighted vertices, with a penalty on each edge whose ends are both chosen."""
    weights = np.random.default_rng(1).uniform(0.5, 1, edges.max() + 1)
    return dimod.BQM.from_numpy_vectors(-weights, (*edges.T, np.full(len(edges), 2.0)), 0, "BINARY")


def sparse_models():
    """Names and models, from 800 to 200,000 variables."""
    yield "torus 50², ±1", spin_glass(torus(50, 50), "±1")
    yield "torus 50², normal", spin_glass(torus(50, 50), "normal")
    yield "torus 10³, ±1", spin_glass(torus(10, 10, 10), "±1")
    yield "torus 14³, normal", spin_glass(torus(14, 14, 14), "normal")
    yield "3-regular, cut", spin_glass(edges_of(nx.random_regular_graph(3, 2000, seed=1)), "cut")
    yield "Erdős-Rényi, degree 2, cut", spin_glass(edges_of(nx.gnm_random_graph(3000, 3000, seed=1)), "cut")
    yield "Erdős-Rényi, degree 5, cut", spin_glass(edges_of(nx.gnm_random_graph(5000, 12500, seed=1)), "cut")
    yield (
        "Erdős-Rényi, degree 40, normal",
        spin_glass(edges_of(nx.gnm_random_graph(1000, 20000, 1)), "normal"),
    )
    yield "geometric, ±1", spin_glass(edges_of(nx.random_geometric_graph(800, 0.06, seed=1)), "±1")
    yield "scale-free, cut", spin_glass(edges_of(nx.powerlaw_cluster_graph(800, 6, 0.7, seed=1)), "cut")
    yield "Pegasus 8, ±1", spin_glass(edges_of(pegasus_graph(8)), "±1")
    yield "independent set", independent_set(edges_of(nx.gnm_random_graph(1500, 7500, seed=1)))
    yield "torus 27³, ±1", spin_glass(torus(27, 27, 27), "±1")
    yield "torus 400 × 500, normal", spin_glass(torus(400, 500), "normal")
