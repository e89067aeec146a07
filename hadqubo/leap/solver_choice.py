"""Which of Leap's solvers each sampler uses, where Ocean's configuration has a say."""

import logging
import os
from typing import Any, NamedTuple

from dwave.cloud.exceptions import SolverNotFoundError

from hadqubo.common.errors import RemoteError

log = logging.getLogger(__name__)


class SolverKind(NamedTuple):
    """One kind of solver.

    Attributes:
        ocean_sampler: The class in dwave-system.
        problem_type: What such a solver lists among the types that it supports.
        preference: How that class ranks several of them.
    """

    ocean_sampler: str
    problem_type: str
    preference: str = "-properties.version"


KINDS = {
    "qpu": SolverKind("DWaveSampler", "ising", "-num_active_qubits"),
    "hybrid": SolverKind("LeapHybridBQMSampler", "bqm"),
    "hybrid-cqm": SolverKind("LeapHybridCQMSampler", "cqm"),
    "hybrid-nl": SolverKind("LeapHybridNLSampler", "nl"),
}


def sampler_for(solver: Any) -> str | None:
    """The name of the sampler of ours that uses this solver, if any does."""
    types = solver.supported_problem_types
    return next((name for name, kind in KINDS.items() if kind.problem_type in types), None)


def configured_filters(client: Any, sampler: str) -> dict[str, Any]:
    """The client's ``solver`` setting, narrowed to the sampler's kind, or set aside if it is for another kind.

    Raises:
        RemoteError: The setting names no solver, or only offline ones.
    """
    kind = KINDS[sampler]
    any_of_kind = {"supported_problem_types__contains": kind.problem_type, "order_by": kind.preference}
    if not (filters := dict(client.config.solver or {})):
        return any_of_kind
    setting = "DWAVE_API_SOLVER" if os.environ.get("DWAVE_API_SOLVER") else "`solver` in Ocean's profile"
    try:
        named = client.get_solvers(**filters) + client.get_solvers(**filters | {"online": False})
    except SolverNotFoundError:
        named = []
    fitting = [solver for solver in named if kind.problem_type in solver.supported_problem_types]
    if any(solver.online for solver in fitting):
        return any_of_kind | filters | {"supported_problem_types__contains": kind.problem_type}
    if fitting or not named:
        raise RemoteError(
            f"the setting {setting} asks for a solver that is offline, or unknown to this account; change it, "
            "or give --solver one of those that `hadqubo leap check` lists"
        )
    log.warning(
        "The setting %s selects %s, which is not for --sampler %s, so it is set aside.",
        setting,
        named[0].name,
        sampler,
    )
    return any_of_kind
