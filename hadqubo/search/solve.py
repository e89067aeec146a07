"""`hadqubo.solve`."""

import inspect
from collections.abc import Mapping
from typing import Any

from hadqubo.common.checks import byte_count, one_of
from hadqubo.common.files import FilePath
from hadqubo.formulations.registry import FORMULATIONS, all_options
from hadqubo.model.problem import Problem
from hadqubo.search.request import DEFAULT_MAX_MEMORY, Request, given_only
from hadqubo.search.result import Progress, Result
from hadqubo.search.running.run import run


def solve(
    order: int | Problem,
    *,
    formulation: str = "auto",
    skew: bool | None = None,
    symmetric: bool | None = None,
    sampler: Any = "auto",
    decompose: str = "auto",
    max_variables: int | None = None,
    max_memory: int | str | None = None,
    seed: int | None = None,
    time_limit: float = 60.0,
    count: int = 1,
    inequivalent: bool = False,
    trace: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    reads: int | None = None,
    sweeps: int | None = None,
    acceptance: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    weights: Mapping[str, float] | None = None,
    solver: str | None = None,
    profile: str | None = None,
    tiles: int | None = None,
    budget: float | None = None,
    journal: FilePath | None = None,
    annealing_time: float | None = None,
    chain_strength: float | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Result:
    """Search for a Hadamard matrix.

    Args:
        order: 1, 2 or a multiple of 4. Or a `Problem`, such as `hadqubo.modeling` makes from an array.
        formulation: The structure to assume, or ``"auto"``.
        skew: Find a matrix with H + Hᵀ = 2I. That is checked exactly, like orthogonality.
        symmetric: Likewise, one with H = Hᵀ.
        sampler: A name such as ``"neal"`` or ``"pair-exchange"``, a ``"package.module:Class"``, or
            any dimod sampler. ``"auto"`` is ``"qpu"`` if there are D-Wave credentials, and else neal;
            but ``"tabu"`` where only that can be expected to finish.
        decompose: ``"none"`` for the whole model, ``"columns"`` or ``"local"`` for a series of small
            ones, ``"match"`` to anneal each block apart and join the pools, or ``"auto"``.
        max_variables: A cap on the variables in one call. By default it is 180, and binds only local
            QUBOs and what ``"auto"`` gives to a sampler that is not ours.
        max_memory: A cap on the pools and tables of ``"match"``, in bytes or as text such as ``"4G"``.
            By default 2 GiB. At the cap the search goes on, more slowly.
        seed: With the same version it gives the same result, if the result's `replays` says so. By
            default one is drawn and reported.
        time_limit: Seconds, not counting imports and compilation.
        count: How many different matrices to find. If time runs out, those found are kept.
        inequivalent: Count only matrices from different equivalence classes.
        trace: Keep the result's `energy_trace`. The search is the same either way.
        workers: Independent streams, of which the first to succeed stops the rest. By default one per
            core; but one if there is a `seed`, a `count`, a remote sampler or a sampler object.
        scheduler: The address of a Dask scheduler, on whose workers the streams then run.
        reads: Reads in each call to the sampler.
        sweeps: Sweeps in each read.
        acceptance: For pair exchange: ``"metropolis"``, or ``"threshold"`` for the paper's Algorithm 1.
        parameters: Further keywords for the sampler.
        weights: Penalty weights for the BQM, as `Problem.to_bqm` takes them.
        solver: On Leap, the solver's name. By default Ocean's configuration decides.
        profile: The profile in Ocean's configuration file.
        tiles: On a QPU, how many small models share each job. By default, as many as the chip holds.
        budget: The cap on billed seconds: by default 1 on a QPU, and one job on a hybrid solver.
        journal: Where to record the jobs, for `resume`. By default, a new file in the user's state folder.
        annealing_time: On a QPU, in microseconds.
        chain_strength: On a QPU. By default, Ocean's uniform torque compensation.
        progress: Called about ten times a second with the result so far.
        **options: The formulation's own, as `formulate` takes them, such as ``multipliers=[6]``,
            a ``structure`` from `structures`,
            or ``vectors=5`` for that many orthogonal balanced columns in place of a whole matrix.

    Returns:
        The matrices found, each checked exactly, and an account of the search. Running out of time
        is no error: `found` is then false.

    Raises:
        InputError: Before any search, if an argument cannot be used.
        RemoteError: Leap or the cluster failed. It carries the result so far, if there is one.
        Interrupted: On Ctrl-C. It is a `KeyboardInterrupt` that carries the result so far.

    >>> solve(12, sampler="pair-exchange", seed=1).matrix.shape
    (12, 12)
    """
    _check_keywords(options, formulation)
    properties = given_only({"skew": skew, "symmetric": symmetric})
    for name in _own_meanings(formulation) & properties.keys():
        options[name] = properties.pop(name)
    named_parameters = {
        "num_reads": reads,
        "num_sweeps": sweeps,
        "acceptance": acceptance,
        "annealing_time": annealing_time,
        "chain_strength": chain_strength,
    }
    request = Request(
        order=order.order if isinstance(order, Problem) else order,
        problem=order if isinstance(order, Problem) else None,
        formulation=formulation,
        options=options,
        **properties,
        sampler=sampler,
        parameters={**(parameters or {}), **given_only(named_parameters)},
        weights=weights or {},
        decompose=decompose,
        max_variables=max_variables,
        max_memory=DEFAULT_MAX_MEMORY
        if max_memory is None
        else byte_count("the cap on memory", max_memory, least=1),
        seed=seed,
        time_limit=time_limit,
        count=count,
        inequivalent=inequivalent,
        trace=trace,
        workers=workers,
        scheduler=scheduler,
        solver=solver,
        profile=profile,
        tiles=tiles,
        budget=budget,
        journal=journal,
    )
    return run(request, progress)


def _own_meanings(formulation: str) -> set[str]:
    """A user's formulation may have an option such as ``symmetric`` that says nothing of the whole matrix."""
    if formulation not in list(FORMULATIONS) and ":" not in str(formulation):
        return set()
    entry = FORMULATIONS[formulation]
    return set(entry.options) - set(entry.properties)


def _check_keywords(options: Mapping[str, Any], formulation: str) -> None:
    """A misspelt keyword would otherwise be blamed on the formulation."""
    allowed = ["known", *all_options()]
    if ":" in str(formulation):
        allowed += FORMULATIONS[formulation].options
    for name in options.keys() - allowed:
        own = inspect.signature(solve).parameters.keys() - {"options"}
        one_of("keyword", name, [*allowed, *sorted(own)])
