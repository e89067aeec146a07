"""The stand-in's solvers. They enforce their graph and limits, and anneal just what they receive."""

import base64
import io
from functools import cache

import dimod
import neal
import numpy as np
from dwave.optimization import Model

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
        if topology == "zephyr":  # as on Advantage2
            del self.described.properties["per_qubit_coupling_range"]
            self.described.properties.update(h_range=[-6.0, 6.0], per_group_coupling_range=[-13.0, 10.0])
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
        self.kind = kind
        self.name = f"hybrid_{kind}"
        self.identity = {"name": self.name}
        sizes = ("variables", "constraints", "biases", "quadratic_variables")
        self.properties = {
            "category": "hybrid",
            "version": "1.0",
            "supported_problem_types": [kind],
            "quota_conversion_rate": 20,
            "parameters": {"time_limit": ""},
        } | {f"maximum_number_of_{size}": 10**6 for size in sizes}
        self.set_least_seconds(3.0 if kind == "bqm" else 5.0)

    def set_least_seconds(self, least):
        self.least = least
        self.properties |= {
            "minimum_time_limit": [[1, least], [1024, least], [4096, 10.0]],
            "minimum_time_limit_s": least,
            "min_time_limit": least,
        }

    def solve(self, problem, uploads, seed):
        seconds, file = problem["params"]["time_limit"], io.BytesIO(uploads[problem["data"]["data"]])
        require(seconds >= self.least, "time_limit is too short")
        require(problem["type"] == self.kind, "The problem's type is not supported")
        if self.kind == "nl":
            timing = {"charge_time": seconds * 1e6, "run_time": seconds * 1e6, "warnings": []}
            answer = {"format": "binary-ref", "auth_method": "sapi-token", "timing": timing, "shape": {}}
            return answer | {"content": walk_nonlinear(file, seed)}, seconds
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


def walk_nonlinear(file, seed, moves=5000):
    """The states file after a Metropolis walk that knows only the objective of the uploaded model."""
    model = Model.from_file(file)
    (bits,) = model.iter_decisions()
    model.lock()
    model.states.resize(1)
    rng = np.random.default_rng(seed)

    def objective(state):
        bits.set_state(0, state)
        return float(model.objective.state(0))

    state = rng.integers(2, size=bits.size())
    energy = objective(state)
    for flip in rng.integers(len(state), size=moves):
        if not energy:
            break
        proposal = state ^ (np.arange(len(state)) == flip)
        if (proposed := objective(proposal)) < energy + 0.5 * rng.exponential():
            state = proposal
            energy = proposed
    bits.set_state(0, state)
    with model.states.to_file() as states:
        return states.read()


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
