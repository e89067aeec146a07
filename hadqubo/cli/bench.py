"""The commands that measure."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from hadqubo.cli import options
from hadqubo.cli.output import print_json, print_table, say
from hadqubo.cli.progress import status_line
from hadqubo.cli.suite import suite
from hadqubo.common.errors import InputError
from hadqubo.common.files import check_writable

if TYPE_CHECKING:
    from hadqubo.bench import Report

app = typer.Typer(help="Compare samplers.", no_args_is_help=True, rich_markup_mode=None)
app.command()(suite)


def _list(name: str, explanation: str) -> Any:
    return Option(f"--{name}s", f"--{name}", metavar="A,B", help=explanation)


_Html = Annotated[Path | None, Option(metavar="FILE", help="Also write one self-contained page.")]
_Plot = Annotated[Path | None, Option(metavar="FILE", help="Also save the figure: .png, .svg or .pdf.")]


@app.command()
def run(
    context: typer.Context,
    config: Annotated[
        Path | None, Argument(metavar="[CONFIG]", help="A TOML file; options win over it.")
    ] = None,
    out: Annotated[Path, Option(metavar="FILE", help="The CSV to append to, or to resume.")] = Path(
        "bench.csv"
    ),
    orders: Annotated[list[str] | None, _list("order", "By default 4, 8 and 12.")] = None,
    formulations: Annotated[list[str] | None, _list("formulation", "By default spin-vectors.")] = None,
    instances: Annotated[
        list[str] | None,
        Option(
            "--instances",
            "--instance",
            metavar="FILE[:TARGET],...",
            help="Your own models: dimod, LP, qbsolv, Gset or Beasley files. The target is an energy, or a "
            "graph's cut; by default the best that any sampler finds.",
        ),
    ] = None,
    decompositions: Annotated[
        list[str] | None, Option("--decompositions", "--decompose", metavar="A,B", help="By default none.")
    ] = None,
    samplers: Annotated[
        list[str] | None, _list("sampler", "As for solve, and textbook or algorithm-1.")
    ] = None,
    given: Annotated[
        list[str] | None, Option(metavar="A,B", help="Only these classes of rows: bqm, polynomial, system...")
    ] = None,
    efforts: Annotated[
        list[str] | None, _list("effort", "Sweeps or calls to tune among. By default a ladder.")
    ] = None,
    seeds: Annotated[
        int | None, Option(metavar="N", help="Scoring rows for each contender.  [default: 3]")
    ] = None,
    seconds: Annotated[
        float | None,
        Option("--seconds", metavar="S", help="The time for one row.  [default: 0.1; instances 0.3]"),
    ] = None,
    attempts: Annotated[
        int | None, Option(metavar="N", help="The attempts in one row, in place of a time.")
    ] = None,
    workers: Annotated[int | None, Option(metavar="N", help="Rows measured at once.  [default: 1]")] = None,
    scheduler: options.Scheduler = None,
    budget: Annotated[
        float | None, Option(metavar="SECONDS", help="Leap: the cap on billed time.  [default: 1]")
    ] = None,
    html: _Html = None,
    plot: _Plot = None,
    as_json: options.AsJson = False,
) -> None:
    """Tune and score samplers. With no options, a comparison of a few minutes."""
    from hadqubo import bench

    keywords = options.keywords({**context.params, "html": None, "plot": None})
    if instances:
        keywords["instances"] = [each for text in instances for each in _instances(text)]
    _check_outputs(html, plot, [out, *keywords.get("instances", ())])
    for name in keywords.keys() & {
        "orders",
        "efforts",
        "formulations",
        "decompositions",
        "samplers",
        "given",
    }:
        text = ",".join(keywords[name])
        keywords[name] = (
            options.read_numbers(text) if name in ("orders", "efforts") else text.replace(",", " ").split()
        )
    try:
        with status_line() as show:
            results = bench.run(out, **keywords, progress=show)
    except KeyboardInterrupt:
        say(f"Interrupted. The finished rows are in {out}; the same command goes on from there.")
        raise
    say(f"The rows are in {out}.")
    _present(results, html, plot, as_json)


@app.command()
def report(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Results files; - is standard input.")],
    baseline: Annotated[
        str | None, Option(metavar="SAMPLER", help="For the speed-ups.  [default: neal]")
    ] = None,
    html: _Html = None,
    plot: _Plot = None,
    as_json: options.AsJson = False,
) -> None:
    """Give success rates and times to solution, with intervals."""
    from hadqubo import bench

    _check_outputs(html, plot, files)
    _present(bench.report(files, baseline=baseline), html, plot, as_json)


def _instances(text: str) -> list[str]:
    """A comma parts two files, unless it is in the name of one."""
    if any(os.path.isfile(each) for each in (text, text.rpartition(":")[0])):  # noqa: PTH113  (it never raises)
        pieces = [text]
    else:
        pieces = [piece.strip() for piece in text.split(",") if piece.strip()]
    if not pieces:
        raise InputError("--instances names no file")
    return [os.path.expanduser(piece) for piece in pieces]  # noqa: PTH111  (a target may follow)


def _check_outputs(html: Path | None, plot: Path | None, inputs: Sequence[str | Path]) -> None:
    from hadqubo.plots.saving import check_picture_path

    if html:
        check_writable(html)
    if plot:
        check_picture_path(plot)
    for output in filter(None, (html, plot)):
        if any(output.resolve() == Path(each).resolve() for each in inputs):
            raise InputError(f"the report would replace {output}, which it is made from; name another file")


def _present(results: Report, html: Path | None, plot: Path | None, as_json: bool) -> None:
    from hadqubo import bench
    from hadqubo.bench.terminal import as_text

    for path, write in ((html, bench.write_html), (plot, bench.write_plot)):
        if path:
            write(results, path)
            say(f"Saved to {path}.")
    if as_json:
        print_json(results.to_dict())
    else:
        print(as_text(results))


def paper(
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the table and the figures.")],
    seeds: Annotated[int, Option(metavar="N", help="Runs at each order.")] = 30,
    orders: Annotated[str, Option(metavar="A,B", help="Some of the paper's orders.")] = "4,8,12,16,20",
) -> None:
    """Repeat the paper's Table 1 over many seeds, and draw its seven figures afresh."""
    from hadqubo.bench.paper import PUBLISHED, reproduce

    with status_line() as show:
        experiments = reproduce(out, seeds, options.read_numbers(orders) or list(PUBLISHED), show)
    rows = []
    for experiment in experiments:
        cells = {name: "-" if value is None else f"{value:,}" for name, value in experiment.cells().items()}
        rows.append([cells["order"], cells["max_iter"], cells["paper_iterations"]])
        for name in ("algorithm_1", "tuned"):
            solved, median, least, most = (
                cells[f"{name}_{part}"] for part in ("solved", "median", "least", "most")
            )
            rows[-1] += [f"{solved}/{seeds}", median, f"{least} to {most}"]
    print_table(
        ["order", "MaxIter", "paper", "Algorithm 1", "median", "range", "tuned", "median", "range"], rows
    )
    say(f"Saved table-1.csv and figure-1.png to figure-7.png in {out}.")
