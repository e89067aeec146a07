"""The command that writes models for other people's benchmarks."""

from pathlib import Path
from typing import Annotated

from typer import Option

from hadqubo.cli import options
from hadqubo.cli.output import print_json, say


def suite(
    out: Annotated[Path, Option(metavar="DIR", help="The folder. No file in it is replaced.")],
    as_json: options.AsJson = False,
) -> None:
    """Write a graded suite of Hadamard models for other solvers."""
    from hadqubo import bench

    manifest = bench.suite(out)
    say(f"Saved {len(manifest['instances'])} models and manifest.json in {out}. Start with README.md there.")
    if as_json:
        print_json(manifest)
