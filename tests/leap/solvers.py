"""The stand-in's solvers. They enforce their graph and limits, and anneal just what they receive."""

import base64
import io
from functools import cache

import dimod
import neal
import numpy as np

from hadqubo.leap.physical import PhysicalProblem
from hadqubo.leap.physics import anneal
from hadqubo.leap.typical import typical_solver


class RefusedError(Exception):
    """The problem breaks one of the solver's rules."""


def require(condition, rule):
    if not condition:
        raise RefusedError(rule)


class Qpu:
    def __init__(self, name, topology, shape, dead, most_reads=10_000):
        self.name = name
        self.identity = {"name": name, "version": {"graph_id": f"{dead}-dead"}}
        self.described = typical_solver(name, topology, shape, dead)
        self.properties = self.described.properties | {
            "num_reads_range": [1, most_reads],
            "parameters": dict.fromkeys(["num_reads", "annealing_time", "auto_scale"], ""),
        }
        self.qubits = np.array(self.properties["qubits"])
        self.couplers = np.array(self.properties["couplers"])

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
        require(problem["type"] == "ising", "The stand-in takes spins only")
        estimate = self.described.estimate_qpu_access_time(len(active), reads, annealing_time)
        require(estimate <= 1e6, "The problem's run duration is too long")
        physical = PhysicalProblem(
            active, linear[~np.isnan(linear)], np.searchsorted(active, couplers), quadratic
        )
        answer = anneal(self.described, physical, reads, annealing_time, seed)
        answer["timing"]["qpu_access_time"] *= (
            1.05  # real jobs vary about their estimate; this one always runs over
        )
        return answer, answer["timing"]["qpu_access_time"] / 1e6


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
        Qpu("Pegasus", "pegasus", [16], dead=60),
        Qpu("Zephyr", "zephyr", [12, 4], dead=60),
        small_qpu(),
        Hybrid("bqm"),
        Hybrid("cqm"),
    )


@cache
def small_qpu():
    return Qpu("Small", "pegasus", [4], dead=3, most_reads=250)
