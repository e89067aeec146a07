"""Solutions per CPU second of openjij-hubo and cp-sat, at their defaults and with one thing changed.

python benchmarks/peer_tuning.py [SECONDS FOR EACH CELL]
"""

import sys
import time
from unittest.mock import patch

import hadqubo
from hadqubo.model.spin_polynomial import spin_polynomial
from hadqubo.samplers.peers import cp_sat
from hadqubo.samplers.peers.hubo import HuboSampler

SECONDS = float(sys.argv[1]) if len(sys.argv) > 1 else 1.0
PROBLEMS = [
    hadqubo.formulate(16),
    hadqubo.formulate(68, "goethals-seidel"),
    hadqubo.formulate(68, "williamson"),
    hadqubo.formulate(92, "turyn"),
    hadqubo.formulate(124, "goethals-seidel", multipliers=[5]),
]


def rate(problem, sampler, compiled, **keywords):
    started = time.process_time()
    solved = seed = 0
    while (seconds := time.process_time() - started) < SECONDS:
        seed += 1
        states = sampler.sample_compiled(compiled, seed=seed, interrupt_function=bool, **keywords)
        solved += (problem.system.energies(states) == 0).sum()
    return solved / seconds


def hubo(problem, first=1, last=1, sweeps=1, weights=None, **keywords):
    polynomial = spin_polynomial(problem.system, weights or {})
    hot, cold = polynomial.beta_range
    keywords |= {"beta_range": (hot * first, cold * last), "num_sweeps": int(polynomial.num_sweeps * sweeps)}
    return rate(problem, HuboSampler(), HuboSampler().compile(polynomial), num_reads=10, **keywords)


def agreement_by_xor(model, left, right):
    same = model.new_bool_var("")
    model.add_bool_xor([same, left, right])
    return same


def exact(problem, agreement=cp_sat._agreement, work=300, **keywords):
    sampler = cp_sat.CpSatSampler()
    with patch.object(cp_sat, "_agreement", agreement):
        encoding = sampler.compile(problem.system)
    return rate(problem, sampler, encoding, num_sweeps=work, **keywords)


ROWS = {
    "openjij-hubo": (hubo, {}),
    "  hotter": (hubo, {"first": 0.7, "last": 0.7}),
    "  colder": (hubo, {"first": 1.4, "last": 1.4}),
    "  a wider range": (hubo, {"first": 0.7, "last": 1.4}),
    "  shorter": (hubo, {"sweeps": 0.3}),
    "  longer": (hubo, {"sweeps": 3}),
    "  heat bath": (hubo, {"updater": "HEAT_BATH"}),
    "  heavier balances": (hubo, {"weights": {"balance": 0.75, "guide": 0.75}}),
    "  lighter balances": (hubo, {"weights": {"balance": 0.25, "guide": 0.25}}),
    "cp-sat": (exact, {}),
    "  XOR constraints": (exact, {"agreement": agreement_by_xor}),
    "  linear relaxation": (exact, {"linearization_level": 1}),
    "  presolve, symmetry": (exact, {"presolve": True, "symmetry_level": 2}),
    "  shorter runs": (exact, {"work": 60}),
}

if __name__ == "__main__":
    print(*PROBLEMS, sep="; ")
    for name, (measure, changes) in ROWS.items():
        print(f"{name:22}", *(f"{measure(problem, **changes):8.1f}" for problem in PROBLEMS), flush=True)
