"""Watching a search, then saving, printing and explaining its result."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import typer

from hadqubo.cli.delivery import Delivery
from hadqubo.cli.output import FAILED, INTERRUPTED, say
from hadqubo.cli.progress import status_line
from hadqubo.common.checks import counted, duration
from hadqubo.common.errors import HadquboError, InputError
from hadqubo.matrix.writing import check_matrix_path, sign_rows
from hadqubo.plots.saving import check_picture_path, save
from hadqubo.search.result import Interrupted

if TYPE_CHECKING:
    from hadqubo.search.result import Progress, Result

_TRIALS_SHOWN = 8


def run_and_report(search: Callable[[Progress], Result], parsed: Mapping[str, Any]) -> None:
    """However the search ends, what it found is saved or printed."""
    out = parsed["out"]
    plot = parsed.get("plot")
    as_json = parsed["as_json"]
    if plot:
        check_picture_path(plot)
    files = [Path(path).resolve() for path in (out, plot, parsed.get("journal")) if path]
    if len(set(files)) < len(files):
        raise InputError(
            "one file would replace another; give the matrix, the picture and the journal different names"
        )
    if out:
        check_matrix_path(out, parsed.get("count", 1))
    delivery = Delivery(out, as_json)
    try:
        result = watched(search, delivery.keep_so_far)
    except HadquboError as error:
        if error.result is not None:
            delivery.finish(error.result.solutions, error.result.to_dict() if as_json else None)
        raise
    say("\n".join(_summary(result)))
    delivery.finish(result.solutions, result.to_dict() if as_json else None)
    if plot:
        from hadqubo.plots.matrices import search_picture

        save(search_picture(result), plot)
        say(f"Drew {plot}.")
    exit_for(result)


def watched(search: Callable[[Progress], Result], also: Progress | None = None) -> Result:
    """Run a search under a status line. Ctrl-C gives its result so far."""
    try:
        with status_line() as show:

            def progress(so_far: Result) -> None:
                show(f"{so_far.search_seconds:.0f} s, {_activity(so_far) or _effort(so_far) + _best(so_far)}")
                if also:
                    also(so_far)

            return search(progress)
    except Interrupted as interruption:
        return interruption.result


def exit_for(result: Result) -> NoReturn:
    """End the command with the exit code for this result."""
    raise typer.Exit({"not-found": FAILED, "interrupted": INTERRUPTED}.get(result.status, 0))


def _summary(result: Result) -> Iterator[str]:
    effort = f"{result.search_seconds:.3g} s ({_effort(result)})"
    if result.found:
        replay = f"seed {result.seed}" if result.replays else "no seed replays it"
        kind = "skew, " * result.skew + "symmetric, " * result.symmetric
        yield f"Found by {result.sampler} in {effort}, and checked exactly: {kind}{result.method}; {replay}."
        yield from (f"Stage {number}, {stage}." for number, stage in enumerate(result.stages, start=1))
        if result.border:
            yield f"Border of {len(result.border['corner'])}: by depth-first search."
        for name, row in (result.sequences or {}).items():
            yield f"{name} = {sign_rows(row.reshape(1, -1))[0]}"
    else:
        yield from _shortfall(result, effort)
    if result.leap:
        yield from _bill(result.leap, result.found)


def _shortfall(result: Result, effort: str) -> Iterator[str]:
    is_spent = result.leap and result.leap["budget_spent"]
    is_settled = result.solutions and not result.max_variables
    is_exhausted = result.is_exhausted and not is_spent and not is_settled
    ending = (
        "Budget spent" if is_spent else "No entry was left to choose" if is_settled else "Time limit reached"
    )
    ending = "Nothing was left to try" if is_exhausted else ending
    yield f"{'Interrupted' if result.status == 'interrupted' else ending} after {effort}{_best(result)}."
    if result.solutions:
        yield f"Found {len(result.solutions)} of the {result.count} matrices asked for."
    if longest := sorted(result.tried, key=lambda trial: -trial.sampler_calls):
        yield from ["Tried:", *(f"  {trial}" for trial in longest[:_TRIALS_SHOWN])]
    if len(longest) > _TRIALS_SHOWN:
        yield f"  and {len(longest) - _TRIALS_SHOWN} more, which --json lists"
    if result.status == "not-found" and not result.solutions:
        if result.expected_seconds and result.expected_seconds > 2 * result.search_seconds:
            yield f"The best structure tried is estimated to take {duration(result.expected_seconds)} on one core."
        more = "a larger --budget" if is_spent else "a longer --time-limit"
        advice = "another --formulation" if is_exhausted else f"{more} or another --sampler"
        yield f"Not found, which does not mean that none exists. Try {advice}."


def _bill(leap: Mapping[str, Any], found: bool) -> Iterator[str]:
    jobs = counted(len(leap["problem_ids"]), "job")
    where = "Classical simulation, which does not predict hardware" if leap.get("simulated") else "Leap"
    yield f"{where}: {jobs}, {leap['billed_seconds']:.3g} s billed of a budget of {leap['budget_seconds']:g} s."
    if (quota := leap.get("quota_seconds")) and quota != leap["billed_seconds"]:
        yield f"At the solver's rate, that is {quota:.3g} s of the account's quota."
    if leap["chain_break_fraction"] is not None:
        yield (
            f"{counted(leap.get('tiles') or 1, 'tile')} on {leap['physical_qubits']:,} qubits, "
            f"in chains of up to {leap['longest_chain']}, "
            f"of which {leap['chain_break_fraction']:.1%} broke."
        )
    if not found:
        yield f"To go on from here: {leap['resume_command']}"


def _activity(result: Result) -> str:
    if not (stage := result.activity):
        return ""
    pools = f", pools of {max(stage.list_sizes):,}" if stage.list_sizes else ""
    expected = f"; {duration(result.expected_seconds)} expected" if result.expected_seconds else ""
    return f"matching {stage.name}{pools}{expected}"


def _effort(result: Result) -> str:
    if result.iterations is not None:
        return counted(result.iterations, "move")
    return f"{counted(result.sampler_calls, 'call')} of up to {counted(result.max_variables, 'variable')}"


def _best(result: Result) -> str:
    if result.best_energy is None:
        return ""
    return f", best energy {result.best_energy:g}" + " (columns missing)" * (result.decompose == "columns")
