"""The routes that should work after a search has found too little, as commands and in words."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from hadqubo.advice.estimates import (
    MARGIN,
    expected_seconds,
    ingredient_seconds,
    ran_our_fastest,
    with_our_fastest,
)
from hadqubo.build.planner import Plan, Planner
from hadqubo.build.refusals import checked_request, out_of_reach
from hadqubo.common.checks import duration
from hadqubo.search.planning.outlook import expected_calls
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.result import Result
from hadqubo.search.sampling.catalogue import OUR_FASTEST, adapter_for

_USUAL_LIMIT = 60.0
_LONGEST = 3600.0  # seconds that are still worth advising
_MOST_BUDGET = 60.0

_COMMAND_OPTIONS = {"multipliers", "structure"}


class Advice(NamedTuple):
    """One thing to do next.

    Attributes:
        text: It in words, with the command if there is one.
        command: What to run. None if nothing here is expected to help, or if it cannot be typed.
        seconds: What it should take on one core, apart from starting up. None if we cannot tell.
    """

    text: str
    command: str | None = None
    seconds: float | None = None


def advise(result: Result) -> list[Advice]:
    """Say what would work, after a search that found too little.

    Args:
        result: From `solve`, `complete` or `resume`.

    Returns:
        The routes that should succeed, beginning with the closest to what was asked; or one piece of advice
        with no command, which says that none will. It is empty if the search succeeded, or was read from a record.

    >>> import hadqubo
    >>> result = hadqubo.solve(236, sampler="random", time_limit=0.01)
    >>> advise(result)[0].command
    'hadqubo solve 236 --sampler tabu'
    """
    request = result.request
    if request is None or result.found:
        return []
    if request.problem or "known" in request.options:
        return [_for_own_problem(result, request)]
    advice = [*_more_budget(result, request), *_searches(result, request)]
    if request.count > 1:
        return advice or [
            Advice("Nothing here is expected to find so many; ask for fewer, or for less structure.")
        ]
    planner = Planner(_USUAL_LIMIT)
    wanted = checked_request(request.order, skew=request.skew, symmetric=request.symmetric)
    plan = planner.cheapest(wanted, long_shots=False)
    if plan and (plan.way or not advice):
        advice.append(_building(plan, request))
    if not advice:
        reason = out_of_reach(planner, wanted, "no search of ours should find it")
        advice.append(Advice(f"Nothing here is expected to help: {reason}."))
    return advice


def _more_budget(result: Result, request: Request) -> Iterator[Advice]:
    leap = result.leap
    if not (leap and leap["budget_spent"] and leap["tiles"] and result.sampler_calls and request.count == 1):
        return
    calls = expected_calls(make_plan(request, adapter_for(request), within_budget=False))
    seconds = max((calls or math.inf) * leap["billed_seconds"] / result.sampler_calls, leap["billed_seconds"])
    if MARGIN * seconds <= _MOST_BUDGET:
        command = shlex.join(
            ["hadqubo", "leap", "resume", leap["journal"], "--budget", f"{MARGIN * seconds:.2g}"]
        )
        text = f"`{command}` should find it, for about {duration(seconds)} more of billed time."
        yield Advice(text, command)


def _searches(result: Result, request: Request) -> Iterator[Advice]:
    """Our fastest sampler on what was asked; and failing that, with the choice of structure left to it."""
    as_asked = with_our_fastest(request)
    free = replace(as_asked, formulation="auto", options={})
    is_free = request.formulation == "auto" and not request.options
    for other in [as_asked] if is_free else [as_asked, free]:
        seconds = expected_seconds(other, result if other is as_asked else None)
        if seconds is not None and seconds <= _LONGEST and other.options.keys() <= _COMMAND_OPTIONS:
            command = _command(other, seconds)
            change = "" if other is as_asked else ", if any structure will do"
            yield Advice(f"`{command}` should succeed in {_about(seconds)}{change}.", command, seconds)
            return


def _building(plan: Plan, request: Request) -> Advice:
    command = shlex.join(["hadqubo", "build", *_subject(request)])
    # A recipe that is only a search is advised where no search could be promised.
    estimates = [ingredient_seconds(each) if plan.way else None for each in plan.searches()]
    if not estimates:
        return Advice(f"`{command}` gives such a matrix at once, by algebra.", command, 0)
    if None in estimates:
        return Advice(
            f"Nothing here is sure to help, but `{command}` has a fair chance within a minute.", command
        )
    seconds = sum(filter(None, estimates))
    return Advice(f"`{command}` should give such a matrix in {_about(seconds)}.", command, seconds)


def _for_own_problem(result: Result, request: Request) -> Advice:
    if result.is_exhausted:
        return Advice("Nothing here will help, since no solution of this problem is left to find.")
    seconds = None if "known" in request.options else expected_seconds(with_our_fastest(request), result)
    if seconds is not None and seconds <= _LONGEST:
        call = f"solve(problem, sampler={OUR_FASTEST!r}, time_limit={_limit_for(seconds):g})"
        return Advice(
            f"If the problem has a solution, `{call}` should find one in {_about(seconds)}.", None, seconds
        )
    doubt = "We cannot tell whether it has a solution, or how long one would take"
    if ran_our_fastest(result):
        return Advice(f"{doubt}. This was our strongest route, so only a longer time limit is left to try.")
    return Advice(f"{doubt}. Our strongest route is --sampler {OUR_FASTEST}, with no other setting.")


def _subject(request: Request) -> list[str]:
    return [str(request.order), *["--skew"] * request.skew, *["--symmetric"] * request.symmetric]


def _command(request: Request, seconds: float) -> str:
    words = ["hadqubo", "solve", *_subject(request), "--sampler", request.sampler]
    if request.formulation != "auto":
        words += ["--formulation", request.formulation]
    for name, value in request.options.items():
        words += [f"--{name}", value if isinstance(value, str) else ",".join(map(str, value)) or "none"]
    if request.count > 1:
        words += ["--count", str(request.count)]
    if _limit_for(seconds) > _USUAL_LIMIT:
        words += ["--time-limit", f"{_limit_for(seconds):.0f}"]
    return shlex.join(words)


def _limit_for(seconds: float) -> float:
    return max(_USUAL_LIMIT, math.ceil(MARGIN * seconds / _USUAL_LIMIT) * _USUAL_LIMIT)


def _about(seconds: float) -> str:
    return "a second or so" if seconds <= 1 else f"about {duration(seconds)}"
