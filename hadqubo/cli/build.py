"""The command that gives a matrix by the cheapest route."""

from typing import Annotated

import typer
from typer import Option

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.delivery import deliver
from hadqubo.cli.output import print_json, say
from hadqubo.cli.results import exit_for, watched
from hadqubo.common.checks import positive_number
from hadqubo.common.errors import InputError
from hadqubo.constructions.classical import MAX_PRODUCT_ORDER, check_product_order
from hadqubo.matrix.writing import check_matrix_path


def build(
    context: typer.Context,
    order: options.Order,
    plan: Annotated[bool, Option("--plan", help="Print the recipe, and make nothing.")] = False,
    factors: Annotated[
        bool, Option("--factors", help="Give the Kronecker factors in place of their product.")
    ] = False,
    sampler: Annotated[
        str, Option(metavar="NAME", help="A local sampler, for the factors that need a search.")
    ] = "tabu",
    seed: options.Seed = None,
    time_limit: options.TimeLimit = 60.0,
    workers: options.Workers = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Make a matrix by constructions, searching only for factors that none of them gives."""
    from hadqubo.build.recipe import required_recipe

    keywords = options.keywords(context.params)
    del keywords["plan"], keywords["factors"]
    size = keywords["order"]
    recipe = required_recipe(size, positive_number("the time limit", time_limit, allow_infinite=True))
    if plan:
        if out:
            raise InputError("--plan makes no matrix, so there is nothing for --out to save")
        if as_json:
            print_json({"order": size, "factors": [factor.to_dict() for factor in recipe]})
        else:
            print(f"{size} = {' x '.join(str(factor.order) for factor in recipe)}", *recipe, sep="\n")
        return
    if as_json and not out and not factors and size > MAX_PRODUCT_ORDER:
        say("The product is too large to hold, so the record has the factors alone.")
        factors = True
    if not factors:
        check_product_order(size)
    if out:
        check_matrix_path(
            out, len(recipe) if factors else 1, alike=not factors or len({each.order for each in recipe}) == 1
        )
    result = watched(lambda progress: hadqubo.build(**keywords, progress=progress))
    say("\n".join(f"Factor {factor}." for factor in result.factors))
    is_whole = result.status in ("found", "constructed")
    matrices = (
        [each.matrix for each in result.factors if each.matrix is not None]
        if factors and is_whole
        else result.matrices
    )
    if is_whole:
        say(
            "Checked exactly."
            + f" Seed {result.seed} replays the search." * bool(result.sampler and result.replays)
        )
    deliver(matrices, result.to_dict(product=not factors) if as_json else None, out)
    exit_for(result)
