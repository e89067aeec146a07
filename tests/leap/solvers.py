"""The stand-in's solvers. They enforce their graph and limits, and anneal just what they receive."""

import base64
import io
from functools import cache

import dimod
import dwave.graphs
import neal
import numpy as np
from dwave.cloud.solver import StructuredSolver
from dwave.cloud.testing.mocks import qpu_problem_timing_data


class RefusedError(Exception):
    """The problem breaks one of the solver's rules."""


def require(condition, rule):
    if not condition:
        raise RefusedError(rule)


def encoded(values, dtype):
    return base64.b64encode(np.asarray(values, dtype).tobytes()).decode()


class Qpu:
    def __init__(self, name, graph, shape, dead, most_reads=10_000):
        width = max(graph) + 1
        graph.remove_nodes_from(np.random.default_rng(1).choice(sorted(graph), dead, replace=False).tolist())
        self.name, self.identity = name, {"name": name, "version": {"graph_id": f"{dead}-dead"}}
        self.qubits, self.couplers = np.array(sorted(graph)), np.array(sorted(map(sorted, graph.edges)))
        self.properties = {
            "category": "qpu",
            "supported_problem_types": ["ising", "qubo"],
            "topology": {"type": graph.graph["family"], "shape": shape},
            "qubits": self.qubits.tolist(),
            "couplers": self.couplers.tolist(),
            "num_qubits": width,
            "h_range": [-4.0, 4.0],
            "j_range": [-1.0, 1.0],
            "num_reads_range": [1, most_reads],
            "annealing_time_range": [0.5, 2000.0],
            "problem_run_duration_range": [0, 1e6],
            "problem_timing_data": qpu_problem_timing_data("advantage"),
            "parameters": dict.fromkeys(["num_reads", "annealing_time", "auto_scale"], ""),
        }
        self.timer = StructuredSolver(None, {"identity": self.identity, "properties": self.properties})

    def solve(self, problem, uploads, seed):
        require(problem["solver"] == self.identity, "The solver's graph has changed")
        linear, quadratic = (
            np.frombuffer(base64.b64decode(problem["data"][key]), "<f8") for key in ("lin", "quad")
        )
        require(len(linear) == len(self.qubits), "Wrong number of qubits")
        active = self.qubits[~np.isnan(linear)]
        couplers = self.couplers[np.isin(self.couplers, active).all(axis=1)]
        require(len(quadratic) == len(couplers), "Wrong number of couplers")
        reads, annealing_time = (
            problem["params"].get("num_reads", 1),
            problem["params"].get("annealing_time", 20),
        )
        require(1 <= reads <= self.properties["num_reads_range"][1], "num_reads is out of range")
        require(0.5 <= annealing_time <= 2000, "annealing_time is out of range")
        # Real jobs vary about their estimate; this one always runs over.
        microseconds = 1.05 * self.timer.estimate_qpu_access_time(len(active), reads, annealing_time)
        require(microseconds <= 1.05e6, "The problem's run duration is too long")
        ends = np.searchsorted(active, couplers[quadratic != 0]).reshape(-1, 2).T
        vartype = {"ising": "SPIN", "qubo": "BINARY"}[problem["type"]]
        bqm = dimod.BQM.from_numpy_vectors(
            linear[~np.isnan(linear)], (*ends, quadratic[quadratic != 0]), 0, vartype
        )
        scale = max(np.abs(quadratic).max(initial=1e-9), np.nanmax(np.abs(linear)) / 4)  # as auto_scale does
        betas = (0.3 / scale, 30 / scale)
        samples = neal.SimulatedAnnealingSampler().sample(
            bqm, num_reads=reads, num_sweeps=200, beta_range=betas, seed=seed
        )
        record = samples.aggregate().record
        answer = {
            "format": "qp",
            "num_variables": self.properties["num_qubits"],
            "active_variables": encoded(active, "<i4"),
            "energies": encoded(record.energy, "<f8"),
            "num_occurrences": encoded(record.num_occurrences, "<i4"),
            "solutions": encoded(np.packbits(record.sample > 0, axis=1), np.uint8),
            "timing": {"qpu_access_time": microseconds},
        }
        return answer, microseconds / 1e6


class Hybrid:
    def __init__(self, kind):
        self.kind, self.name, self.least = kind, f"hybrid_{kind}", {"bqm": 3.0, "cqm": 5.0}[kind]
        self.identity = {"name": self.name}
        sizes = ("variables", "constraints", "biases", "quadratic_variables")
        self.properties = {
            "category": "hybrid",
            "version": "1.0",
            "supported_problem_types": [kind],
            "minimum_time_limit": [[1, 3.0], [1024, 3.0], [4096, 10.0]],
            "minimum_time_limit_s": 5.0,
            "parameters": {"time_limit": ""},
        } | {f"maximum_number_of_{size}": 10**6 for size in sizes}

    def solve(self, problem, uploads, seed):
        seconds, file = problem["params"]["time_limit"], io.BytesIO(uploads[problem["data"]["data"]])
        require(seconds >= self.least, "time_limit is too short")
        if self.kind == "bqm":
            bqm = dimod.BQM.from_file(file)
        else:
            bqm = dimod.cqm_to_bqm(dimod.CQM.from_file(file), lagrange_multiplier=1)[0]
        best = (
            neal.SimulatedAnnealingSampler()
            .sample(bqm, num_reads=10, beta_range=(1, 5), seed=seed)
            .truncate(1)
        )
        best.info.clear()
        best.info["charge_time"] = seconds * 1e6
        return {"format": "bq", "data": best.to_serializable()}, seconds


@cache
def all_solvers():
    """By default the client takes the QPU with the most qubits."""
    return (
        Qpu("Pegasus", dwave.graphs.pegasus_graph(16), [16], dead=60),
        Qpu("Zephyr", dwave.graphs.zephyr_graph(12), [12, 4], dead=60),
        small_qpu(),
        Hybrid("bqm"),
        Hybrid("cqm"),
    )


@cache
def small_qpu():
    return Qpu("Small", dwave.graphs.pegasus_graph(4), [4], dead=3, most_reads=250)
