"""`hadqubo.solve`."""

import logging
import secrets
from collections.abc import Callable, Mapping
from typing import Any

from hadqubo.common.checks import listed
from hadqubo.common.stop import Stop
from hadqubo.search.engine import Engine, Session
from hadqubo.search.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.result import Result
from hadqubo.search.stream import Stream
from hadqubo.search.supervise import supervise

log = logging.getLogger(__name__)


def solve(
    order: int,
    *,
    formulation: str = "auto",
    sampler: Any = "auto",
    decompose: str = "auto",
    max_variables: int | None = None,
    seed: int | None = None,
    time_limit: float = 60.0,
    count: int = 1,
    reads: int | None = None,
    sweeps: int | None = None,
    acceptance: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    weights: Mapping[str, float] | None = None,
    progress: Callable[[Result], None] | None = None,
    **options: Any,
) -> Result:
    """Search for a Hadamard matrix.

    Args:
        order: 1, 2 or a multiple of 4.
        formulation: The structure to assume, or ``"auto"``.
        sampler: A name such as ``"neal"`` or ``"pair-exchange"``, a ``"package.module:Class"``, or
            any dimod sampler.
        decompose: ``"none"`` for the whole model, ``"columns"`` or ``"local"`` for a series of small
            ones, or ``"auto"``.
        max_variables: A cap on the variables in one call. By default it is 180, and binds only local
            QUBOs and what ``"auto"`` gives to a sampler that is not ours.
        seed: With the same version it gives the same result. By default one is drawn and reported.
        time_limit: Seconds, not counting imports and compilation.
        count: How many different matrices to find. If time runs out, those found are kept.
        reads: Reads in each call to the sampler.
        sweeps: Sweeps in each read.
        acceptance: For pair exchange: ``"metropolis"``, or ``"threshold"`` for the paper's Algorithm 1.
        parameters: Further keywords for the sampler.
        weights: Penalty weights for the BQM, as `Problem.to_bqm` takes them.
        progress: Called about ten times a second with the result so far.
        **options: The formulation's own, as `formulate` takes them, such as ``multipliers=[6]``,
            or ``vectors=5`` for that many orthogonal SH vectors in place of a whole matrix.

    Raises:
        InputError: Before any search, if an argument cannot be used.
        Interrupted: On Ctrl-C. It is a `KeyboardInterrupt` that carries the result so far.

    >>> solve(12, sampler="pair-exchange", seed=1).matrix.shape
    (12, 12)
    """
    named = {"num_reads": reads, "num_sweeps": sweeps, "acceptance": acceptance}
    request = Request(
        order=order,
        formulation=formulation,
        options={name: value for name, value in options.items() if value is not None},
        sampler=sampler,
        parameters={
            **(parameters or {}),
            **{name: value for name, value in named.items() if value is not None},
        },
        weights=weights or {},
        decompose=decompose,
        max_variables=max_variables,
        seed=seed,
        time_limit=time_limit,
        count=count,
    )
    engine = Engine(request.sampler, request.parameters)
    plan = make_plan(request, engine)
    session = Session(engine, secrets.randbits(32) if request.seed is None else request.seed, Stop())
    structures = listed(dict.fromkeys(candidate.formulation for candidate in plan), "or")
    log.info("Searching for order %d with %s: %s, seed %d.", order, engine.name, structures, session.seed)
    return supervise(Stream(request, plan, session), progress)
