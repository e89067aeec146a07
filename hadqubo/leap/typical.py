"""Descriptions of typical QPUs, for estimates and simulations that need no account."""

import random
from typing import Any

from dwave.cloud.solver import StructuredSolver
from dwave.system.samplers.dwave_sampler import qpu_graph

# The figures here are from dwave-cloud-client 0.14.8 (D-Wave, Apache License 2.0), which gives them as a sample of
# an Advantage system. Times are in microseconds. The client's estimate needs every key, even for a forward anneal.
_TIMING = {
    "version": "1.0.0",
    "default_programming_thermalization": 1000.0,
    "default_annealing_time": 20.0,
    "default_readout_thermalization": 0.0,
    "qpu_delay_time_per_sample": 20.54,
    "readout_time_model": "pwl_log_log",
    "readout_time_model_parameters": [
        *(0.0, 0.76996659, 1.72427587, 2.71197546, 3.16390577, 3.75027692),  # log₁₀ of the qubits read
        *(1.53913171, 1.87266232, 2.12563179, 2.33267234, 2.37160665, 2.37162193),  # log₁₀ of the time
    ],
    "decorrelation_max_nominal_anneal_time": 2000.0,
    "decorrelation_time_range": [500.0, 10000.0],
    "reverse_annealing_with_reinit_prog_time_delta": 0.0,
    "reverse_annealing_without_reinit_prog_time_delta": 5.55,
    "reverse_annealing_with_reinit_delay_time_delta": -4.5,
    "reverse_annealing_without_reinit_delay_time_delta": -1.5,
}
_PROGRAMMING_MICROSECONDS = {"pegasus": 14072.88, "zephyr": 33600.0}  # Advantage and Advantage2
_LIMITS = {
    "num_reads_range": [1, 10_000],
    "annealing_time_range": [0.5, 2000.0],
    "problem_run_duration_range": [0, 1e6],
    "h_range": [-4.0, 4.0],
    "j_range": [-1.0, 1.0],
    "extended_j_range": [-2.0, 1.0],
    "per_qubit_coupling_range": [-18.0, 15.0],
}


def typical_solver(name: str, topology: str, shape: list[int], dead_qubits: int = 0) -> Any:
    """A solver of the cloud client that only describes a chip, and cannot be submitted to.

    Args:
        name: What to call it.
        topology: ``"pegasus"`` or ``"zephyr"``.
        shape: The size of the graph, as in a QPU's ``topology`` property.
        dead_qubits: How many to leave out. They are scattered, and always the same.

    >>> len(typical_solver("tiny", "zephyr", [1, 4], dead_qubits=2).nodes)
    46
    """
    graph = qpu_graph(topology, shape, None, None)
    width = max(graph) + 1
    graph.remove_nodes_from(random.Random(0).sample(sorted(graph), dead_qubits))
    properties = {
        "category": "qpu",
        "supported_problem_types": ["ising", "qubo"],
        "topology": {"type": topology, "shape": shape},
        "num_qubits": width,
        "qubits": sorted(graph.nodes),
        "couplers": sorted(map(sorted, graph.edges)),
        "problem_timing_data": _TIMING | {"typical_programming_time": _PROGRAMMING_MICROSECONDS[topology]},
        **_LIMITS,
    }
    description = {
        "identity": {"name": name, "version": {"graph_id": f"{topology}_{len(graph)}"}},
        "description": f"A {topology.title()} graph with {dead_qubits} dead qubits",
        "status": "ONLINE",
        "avg_load": 0.0,
        "properties": properties,
    }
    return StructuredSolver(None, description)
