"""OR-Tools' CP-SAT solver, with each residual as a constraint."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from hadqubo.common.arrays import Spins
from hadqubo.common.checks import whole_number
from hadqubo.common.errors import SamplerError
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import ResidualSystem
from hadqubo.samplers.peers.interface import NoSolutionError, Peer

_SECONDS_PER_SWEEP = 1e-3  # of CP-SAT's deterministic time, which counts work and not the clock
_POLL_SECONDS = 0.02


class Encoding(NamedTuple):
    """A model for CP-SAT, whose first variables are true where the spins are +1."""

    model: Any
    num_spins: int


class CpSatSampler(Peer):
    """CP-SAT on one worker, so that a seed replays it.

    The encoding and the defaults are the best of those in benchmarks/peer_tuning.py. The linear relaxation of
    a product says nothing here, and presolving costs more than the search that it saves.
    """

    whole_model = "residuals"

    def compile(self, model: ResidualSystem) -> Encoding:
        """A literal for each product, tied to its spins by four clauses, and an equation for each form."""
        encoded: Any = cp_model.CpModel()
        literals = {(ONE, FIRST_SPIN + spin): encoded.new_bool_var("") for spin in range(model.num_spins)}
        literals[ONE, ONE] = encoded.new_constant(1)
        forms = model.conditions.then(model.guides)
        pairs = list(zip(forms.first.tolist(), forms.second.tolist(), strict=True))
        for first, second in pairs:
            if (first, second) not in literals:
                literals[first, second] = _agreement(encoded, literals[ONE, first], literals[ONE, second])
        bounds = np.searchsorted(forms.row, np.arange(forms.count + 1)).tolist()
        for terms in map(slice, bounds, bounds[1:]):
            weights = forms.weight[terms].tolist()
            total = cp_model.LinearExpr.weighted_sum([literals[pair] for pair in pairs[terms]], weights)
            encoded.add(2 * total == sum(weights))  # a sign is twice its literal, less one
        return Encoding(encoded, model.num_spins)

    def sample_compiled(
        self,
        encoding: Encoding,
        *,
        num_sweeps: int,
        seed: int,
        interrupt_function: Callable[[], bool],
        linearization_level: int = 0,
        symmetry_level: int = 0,
        presolve: bool = False,
    ) -> Spins:
        """Make one run, which gives one solution or none.

        `num_sweeps` limits its work, in thousandths of a deterministic second. The last three are CP-SAT's own.

        Raises:
            NoSolutionError: If it proves that there is none.
        """
        solver: Any = cp_model.CpSolver()
        settings = solver.parameters
        settings.num_workers = 1
        settings.catch_sigint_signal = False  # Ctrl-C belongs to the search
        settings.max_deterministic_time = num_sweeps * _SECONDS_PER_SWEEP
        settings.random_seed = seed
        settings.permute_variable_randomly = True  # without these two, every seed gives much the same run
        settings.initial_polarity = settings.POLARITY_RANDOM
        settings.linearization_level = whole_number(
            "linearization_level", linearization_level, least=0, most=2
        )
        settings.symmetry_level = whole_number("symmetry_level", symmetry_level, least=0, most=4)
        settings.cp_model_presolve = bool(presolve)
        settings.cp_model_probing_level = 0
        with _stopping(solver, interrupt_function):
            status = solver.solve(encoding.model)
        if status == cp_model.INFEASIBLE:
            raise NoSolutionError
        if status == cp_model.MODEL_INVALID:
            raise SamplerError(f"CP-SAT refused the model: {solver.solution_info()}")
        bits = np.array(list(solver.response_proto.solution)[: encoding.num_spins], np.int8)
        spins: Spins = 2 * bits.reshape(-1, encoding.num_spins) - 1
        return spins


def _agreement(model: Any, left: Any, right: Any) -> Any:
    """A new literal that is true where the two are equal."""
    same = model.new_bool_var("")
    model.add_bool_or([same, left, right])
    model.add_bool_or([same, ~left, ~right])
    model.add_bool_or([~same, left, ~right])
    model.add_bool_or([~same, ~left, right])
    return same


@contextmanager
def _stopping(solver: Any, is_stopped: Callable[[], bool]) -> Iterator[None]:
    """CP-SAT asks nobody whether to go on, so another thread has to tell it."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_SECONDS):
            if is_stopped():
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
