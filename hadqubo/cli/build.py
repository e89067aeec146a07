"""The command that gives a matrix by the cheapest route."""

from functools import partial
from typing import Annotated

import typer
from typer import Option

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.delivery import Delivery
from hadqubo.cli.output import print_json, say
from hadqubo.cli.results import exit_for, watched
from hadqubo.common.errors import InputError
from hadqubo.constructions.recipe import Recipe
from hadqubo.matrix.writing import check_matrix_path
from hadqubo.search.result import MAX_RECORDED_PRODUCT, Factor


def build(
    context: typer.Context,
    order: options.Order,
    skew: options.Skew = None,
    symmetric: options.Symmetric = None,
    plan: Annotated[bool, Option("--plan", help="Print the recipe, and make nothing.")] = False,
    factors: Annotated[
        bool, Option("--factors", help="Give the Kronecker factors in place of their product.")
    ] = False,
    sampler: Annotated[
        str, Option(metavar="NAME", help="A local sampler, for the ingredients that need a search.")
    ] = "tabu",
    seed: options.Seed = None,
    time_limit: options.TimeLimit = 60.0,
    workers: options.Workers = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Make a matrix by constructions, searching only for ingredients that none of them gives."""
    from hadqubo.build.assemble import planned_recipe
    from hadqubo.constructions.kronecker import check_can_be_held

    keywords = options.keywords(context.params)
    del keywords["plan"], keywords["factors"]
    size = keywords["order"]
    recipe = planned_recipe(size, skew=bool(skew), symmetric=bool(symmetric), time_limit=time_limit)
    if plan:
        if out:
            raise InputError("--plan makes no matrix, so there is nothing for --out to save")
        _print_plan(recipe, as_json)
        return
    if as_json and not out and not factors and size > MAX_RECORDED_PRODUCT and len(recipe.factors) > 1:
        say("The product is too large for a record, so it has the factors alone.")
        factors = True
    if not factors:
        check_can_be_held(size)
    if out:
        orders = [each.order for each in recipe.factors] if factors else [size]
        check_matrix_path(out, len(orders), alike=len(set(orders)) == 1)
    result = watched(lambda progress: hadqubo.build(**keywords, progress=progress))
    say(str(result.recipe))
    is_whole = result.status in ("found", "constructed")
    matrices = (
        [each.matrix for each in result.factors if each.matrix is not None]
        if factors and is_whole
        else result.matrices
    )
    if is_whole:
        say(
            f"Checked exactly{', and skew' * result.skew}{', and symmetric' * result.symmetric}."
            + f" Seed {result.seed} replays the search." * bool(result.sampler and result.replays)
        )
    Delivery(out, as_json).finish(matrices, partial(result.to_dict, product=not factors))
    exit_for(result)


def _print_plan(recipe: Recipe, as_json: bool) -> None:
    if as_json:
        factors = [Factor.of(each).to_dict() for each in recipe.factors]
        print_json({"order": recipe.order, "factors": factors, "recipe": recipe.to_dict()})
        return
    product = " x ".join(str(factor.order) for factor in recipe.factors)
    print(f"{recipe.order} = {product}", *recipe.factors, sep="\n")
