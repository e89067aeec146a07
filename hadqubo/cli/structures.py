"""The command that lists an order's structures."""

from dataclasses import asdict
from typing import Annotated

from typer import Option

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.output import print_json, print_table, say
from hadqubo.common.checks import duration

_SHOWN = 20


def structures(
    order: options.Order,
    every: Annotated[bool, Option("--all", help=f"List all of them, not the first {_SHOWN}.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """List the search spaces that --structure can name at an order, the most promising first."""
    ranked = hadqubo.structures(options.read_order(order))
    if as_json:
        print_json({"order": options.read_order(order), "structures": list(map(asdict, ranked))})
        return
    rows = [
        [
            each.name,
            each.border,
            each.spins,
            each.residuals,
            "known good"
            if each.is_known_good
            else duration(each.expected_seconds) + ", a long shot" * (not each.is_likely),
        ]
        for each in (ranked if every else ranked[:_SHOWN])
    ]
    print_table(["structure", "border", "spins", "residuals", "estimate"], rows)
    say(f"{len(rows)} of {len(ranked)} structures. Estimates are from counts alone, and can be far out.")
