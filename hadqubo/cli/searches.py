"""The commands that search."""

from typing import Annotated

import typer
from typer import Argument, Option

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.results import run_and_report


def _search_options(
    formulation: options.Formulation = "auto",
    skew: options.Skew = None,
    symmetric: options.Symmetric = None,
    sampler: options.Sampler = "auto",
    decompose: options.Decompose = "auto",
    seed: options.Seed = None,
    time_limit: options.TimeLimit = 60.0,
    count: options.Count = 1,
    inequivalent: Annotated[
        bool, Option("--inequivalent", help="Count only matrices of different equivalence classes.")
    ] = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    plot: options.Plot = None,
    as_json: options.AsJson = False,
    max_variables: options.MaxVariables = None,
    max_memory: options.MaxMemory = None,
    multipliers: options.Multipliers = None,
    structure: options.Structure = None,
    row_sums: options.RowSums = None,
    reads: options.Reads = None,
    sweeps: options.Sweeps = None,
    acceptance: options.Acceptance = None,
    weights: options.Weights = None,
    parameters: options.Parameters = None,
    solver: options.Solver = None,
    profile: options.Profile = None,
    tiles: options.Tiles = None,
    budget: options.Budget = None,
    journal: options.Journal = None,
    annealing_time: options.AnnealingTime = None,
    chain_strength: options.ChainStrength = None,
) -> None:
    """The options that both commands take."""


@options.also(_search_options)
def solve(
    context: typer.Context,
    order: options.Order,
    normalize: options.Normalize = None,
    vectors: options.Vectors = None,
    **_: object,
) -> None:
    """Search for a Hadamard matrix, check it exactly, and print it."""
    keywords = options.keywords(context.params)
    run_and_report(
        lambda progress: hadqubo.solve(**keywords, trace=bool(context.params["plot"]), progress=progress),
        context.params,
    )


@options.also(_search_options)
def complete(
    context: typer.Context,
    file: Annotated[
        str, Argument(metavar="FILE", help="A partial matrix, with ? for unknown; - is standard input.")
    ],
    order: Annotated[
        int | None, Option(metavar="N", help="By default, the longer side of the file's.")
    ] = None,
    form: options.Form = "auto",
    **_: object,
) -> None:
    """Fill in the unknown entries, or the missing columns or rows, of a partial matrix."""
    keywords = options.keywords(context.params)
    partial = options.read_partial(file, form)
    run_and_report(
        lambda progress: hadqubo.complete(
            partial, **keywords, trace=bool(context.params["plot"]), progress=progress
        ),
        context.params,
    )
