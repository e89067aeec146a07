"""The commands that hand a model to another solver, and take its samples back."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.delivery import deliver
from hadqubo.cli.output import FAILED, print_json, say
from hadqubo.common.arrays import Matrix, Spins
from hadqubo.common.checks import counted, one_of
from hadqubo.common.files import check_writable
from hadqubo.matrix.check import has_orthogonal_columns
from hadqubo.matrix.properties import is_skew, is_symmetric
from hadqubo.matrix.writing import check_matrix_path, sign_rows
from hadqubo.model.size import KINDS
from hadqubo.model.tuning import Weights


def model(
    context: typer.Context,
    order: options.Order,
    formulation: options.Formulation = "auto",
    skew: options.Skew = None,
    symmetric: options.Symmetric = None,
    kind: Annotated[
        str | None, Option("--kind", metavar="KIND", help="bqm, cqm, polynomial or nonlinear.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Write the model: .bqm, .cqm, .lp, .qubo, .json or .nl.")
    ] = None,
    as_json: options.AsJson = False,
    normalize: options.Normalize = None,
    multipliers: options.Multipliers = None,
    structure: options.Structure = None,
    row_sums: options.RowSums = None,
    vectors: options.Vectors = None,
    file: Annotated[
        str | None, Option("--complete", metavar="FILE", help="Model the completion of this partial matrix.")
    ] = None,
    form: options.Form = "auto",
    weights: options.Weights = None,
) -> None:
    """Write a model for another solver, or print its size without building it."""
    from hadqubo.formulations.properties import formulation_for, options_for, wanted_property
    from hadqubo.formulations.registry import UNSTRUCTURED, formulation_of

    keywords = options.keywords(context.params)
    for name in ("kind", "skew", "symmetric", "formulation"):
        keywords.pop(name, None)
    rows = keywords.pop("order")
    if file:
        keywords["known"] = options.read_partial(file, form)
    Weights().updated(changes := keywords.pop("weights", {}))
    wanted = wanted_property(skew, symmetric)
    if formulation == "auto" and wanted:
        formulation = formulation_for(wanted, rows, keywords)
    elif formulation == "auto":
        formulation = formulation_of(structure) if structure else UNSTRUCTURED
    if wanted:
        keywords = options_for(wanted, rows, formulation, keywords)
    size = hadqubo.model_size(rows, formulation, **keywords)
    if out:
        from hadqubo.model.files import model_kind, write_model

        kind = model_kind(out, kind)
        check_writable(out)
        size.check_model(kind, f"{formulation} at order {order}")
        write_model(hadqubo.formulate(rows, formulation, **keywords), out, kind=kind, weights=changes)
        say(f"Saved to {out}.")
    kind = one_of("kind of model", kind or "bqm", KINDS)
    has_auxiliaries = kind in ("bqm", "cqm")
    variables = size.variables if has_auxiliaries else size.spins
    if as_json:
        subject = {"order": rows, "formulation": formulation, "kind": kind}
        print_json(subject | {"variables": variables} | asdict(size))
        return
    about = "" if size.exact else "up to "
    spins = counted(size.spins, "spin")
    residuals = counted(size.residuals, "residual")
    print(f"{formulation} at order {rows}: {spins}, {residuals}")
    total = counted(variables, "variable")
    if not has_auxiliaries:
        print(f"{kind}: {total}")
    else:
        couplers = f", {size.couplers:,} couplers" if kind == "bqm" else ""
        print(f"{kind.upper()}: {about}{total} ({size.auxiliaries:,} auxiliary){couplers}")


def decode(
    model: Annotated[str, Argument(metavar="MODEL", help="A file that `hadqubo model` wrote.")],
    samples: Annotated[str, Argument(metavar="SAMPLES", help="The solver's samples; - is standard input.")],
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Turn another solver's samples into checked matrices."""
    from hadqubo.model.files import read_model, read_samples_by_bit_order

    if out:
        check_matrix_path(out)
    stored = read_model(model)
    readings = read_samples_by_bit_order(samples, stored)
    matrix_at = stored.matrix_at
    if stored.structure:  # the layout leaves the border open
        matrix_at = hadqubo.formulate(stored.order, stored.formulation, structure=stored.structure).matrix_at
    passed = {bit_order: _checked_matrices(states, matrix_at) for bit_order, states in readings.items()}
    bit_order = max(passed, key=lambda each: len(passed[each]))
    states = readings[bit_order]
    matrices = passed[bit_order]
    different = counted(len(matrices), "different matrix", "different matrices")
    say(f"Read {counted(len(states), 'sample')}; {different} passed the exact check.")
    if bit_order:
        say(_about_bit_order(bit_order, [len(each) for each in passed.values()]))
    rows = [sign_rows(matrix) for matrix in matrices]
    record = {
        "found": bool(rows),
        "order": stored.order,
        "formulation": stored.formulation,
        "skew": bool(matrices) and all(map(is_skew, matrices)),
        "symmetric": bool(matrices) and all(map(is_symmetric, matrices)),
        "samples": len(states),
        "bit_order": bit_order if matrices else None,
        "matrix": rows[0] if rows else None,
        "matrices": rows,
    }
    deliver(matrices, record if as_json else None, out)
    raise typer.Exit(0 if matrices else FAILED)


def _checked_matrices(states: Spins, matrix_at: Callable[[Spins], Matrix]) -> list[Matrix]:
    distinct = {state.tobytes(): state for state in states}.values()
    return [matrix for matrix in map(matrix_at, distinct) if has_orthogonal_columns(matrix)]


def _about_bit_order(bit_order: str, counts: list[int]) -> str:
    if not any(counts):
        return "Both bit orders were tried."
    end = "first" if bit_order == "left-to-right" else "last"
    other = counted(min(counts), "matrix", "matrices") if min(counts) else "none"
    return f"Bit order: {bit_order}, so a string's {end} bit is the first variable. The other order gives {other}."
