"""The commands that search."""

import typer

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.results import run_and_report


def solve(
    context: typer.Context,
    order: options.Order,
    formulation: options.Formulation = "auto",
    sampler: options.Sampler = "auto",
    decompose: options.Decompose = "auto",
    seed: options.Seed = None,
    time_limit: options.TimeLimit = 60.0,
    count: options.Count = 1,
    out: options.Out = None,
    as_json: options.AsJson = False,
    normalize: options.Normalize = None,
    multipliers: options.Multipliers = None,
    row_sums: options.RowSums = None,
    reads: options.Reads = None,
    sweeps: options.Sweeps = None,
    acceptance: options.Acceptance = None,
    weights: options.Weights = None,
    parameters: options.Parameters = None,
) -> None:
    """Search for a Hadamard matrix, check it exactly, and print it."""
    keywords = options.keywords(context.params)
    run_and_report(lambda progress: hadqubo.solve(**keywords, progress=progress), out, as_json, count)
