"""Descriptions of QPUs with no dead qubits, for estimates that need no account."""

from typing import Any

from dwave.cloud.solver import StructuredSolver
from dwave.system.samplers.dwave_sampler import qpu_graph

# The figures here are from dwave-cloud-client 0.14.8 (D-Wave, Apache License 2.0), which gives them as a sample of
# an Advantage system. Times are in microseconds. The client's estimate needs every key, even for a forward anneal.
_TIMING = {
    "version": "1.0.0",
    "typical_programming_time": 14072.88,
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
_LIMITS = {"num_reads_range": [1, 10_000], "annealing_time_range": [1.0, 2000.0]}


def ideal_solver(topology: str, shape: list[int]) -> Any:
    """A solver of the cloud client that describes a whole graph, and cannot be submitted to.

    Args:
        topology: ``"pegasus"`` or ``"zephyr"``.
        shape: The size of the graph, as in a QPU's ``topology`` property.

    >>> solver = ideal_solver("zephyr", [1, 4])
    >>> solver.name, len(solver.nodes)
    ('ideal Zephyr', 48)
    """
    graph = qpu_graph(topology, shape, None, None)
    name = f"ideal {topology.title()}"
    properties = {
        "category": "qpu",
        "supported_problem_types": ["ising", "qubo"],
        "topology": {"type": topology, "shape": shape},
        "qubits": sorted(graph.nodes),
        "couplers": sorted(map(sorted, graph.edges)),
        "problem_timing_data": _TIMING,
        **_LIMITS,
    }
    description = {
        "identity": {"name": name, "version": {"graph_id": f"{topology}_{len(graph)}"}},
        "description": f"A {topology.title()} graph with no dead qubits",
        "status": "ONLINE",
        "avg_load": 0.0,
        "properties": properties,
    }
    return StructuredSolver(None, description)
