"""The commands for D-Wave Leap."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.output import print_json, print_table, printable, say
from hadqubo.cli.results import run_and_report

app = typer.Typer(
    help="Check an account, estimate a run, or go on with one.", no_args_is_help=True, rich_markup_mode=None
)


@app.command()
def check(profile: options.Profile = None, as_json: options.AsJson = False) -> None:
    """Say where the credentials come from, and which solvers they reach. Nothing is submitted."""
    from hadqubo.leap.credentials import require_credentials
    from hadqubo.leap.service import Service

    credentials = require_credentials(profile)
    with closing(Service(credentials)) as service:
        solvers = service.solvers()
    if as_json:
        print_json({"credentials": credentials.source, "solvers": solvers})
        return
    print(printable(f"Credentials: {credentials.source}"))
    rows = [
        [each["name"], each["sampler"], each["qubits"], "online" if each["online"] else "offline"]
        for each in solvers
    ]
    print_table(["solver", "--sampler", "qubits", "state"], rows)


@app.command()
def estimate(
    order: options.Order,
    sampler: Annotated[str, Option(metavar="NAME", help="qpu, qpu-sim, or a hybrid solver.")] = "qpu",
    formulation: options.Formulation = "auto",
    skew: options.Skew = None,
    symmetric: options.Symmetric = None,
    decompose: options.Decompose = "auto",
    max_variables: options.MaxVariables = None,
    multipliers: options.Multipliers = None,
    reads: options.Reads = None,
    annealing_time: options.AnnealingTime = None,
    tiles: options.Tiles = None,
    budget: options.Budget = None,
    solver: options.Solver = None,
    profile: options.Profile = None,
    ideal: Annotated[bool, Option("--ideal", help="Use ideal graphs, as with no account.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Give the size and price of a job, and the jobs and billed time for a matrix. Nothing is submitted."""
    from hadqubo.search.request import Request, given_only
    from hadqubo.search.running.estimate import estimate

    request = Request(
        order=options.read_order(order),
        sampler=sampler,
        formulation=formulation,
        skew=bool(skew),
        symmetric=bool(symmetric),
        decompose=decompose,
        max_variables=max_variables,
        options={} if multipliers is None else {"multipliers": options.read_numbers(multipliers)},
        parameters=given_only({"num_reads": reads, "annealing_time": annealing_time}),
        tiles=tiles,
        budget=budget,
        solver=solver,
        profile=profile,
    )
    estimates = estimate(request, ideal=ideal)
    records = [each.to_dict() for each in estimates]
    if as_json:
        print_json({"order": request.order, "estimates": records})
    else:
        shown = [name for name in records[0] if name not in ("solver", "simulated", "out_of_reach")]
        print_table(
            ["", *(each["solver"] for each in records)],
            [[name.replace("_", " "), *(each[name] for each in records)] for name in shown],
        )
    say(min(estimates, key=lambda each: each.expected_seconds or 0).verdict(request.order))


@app.command()
def resume(
    context: typer.Context,
    journal: Annotated[Path | None, Argument(metavar="[JOURNAL]", help="By default, the latest.")] = None,
    budget: Annotated[
        float | None, Option(metavar="SECONDS", help="A new cap for the whole run, with what it has spent.")
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="By default, as the run had.")] = None,
    solver: Annotated[
        str | None, Option(metavar="NAME", help="For new jobs. By default, the last job's.")
    ] = None,
    profile: options.Profile = None,
    abandon_pending: Annotated[
        bool, Option("--abandon-pending", help="Go on without the jobs that have no usable answer.")
    ] = False,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Collect the answers already paid for, and carry the search on. Nothing is submitted twice."""
    keywords = options.keywords(context.params)
    run_and_report(lambda progress: hadqubo.resume(**keywords, progress=progress), context.params)
