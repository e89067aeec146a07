"""The commands that work on matrix files."""

from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer import Argument, Option

import hadqubo
from hadqubo.cli import options
from hadqubo.cli.delivery import deliver
from hadqubo.cli.output import BAD_INPUT, FAILED, print_json, print_table, printable, say
from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import InputError
from hadqubo.common.files import naming
from hadqubo.matrix import operations
from hadqubo.matrix.check import find_fault, find_hint
from hadqubo.matrix.properties import PROPERTIES
from hadqubo.matrix.writing import check_matrix_path, sign_rows

Files = Annotated[list[str], Argument(metavar="FILE...", help="Matrix files; - is standard input.")]


def verify(files: Files, form: options.Form = "auto", as_json: options.AsJson = False) -> None:
    """Check matrices exactly. Say which are skew, symmetric or regular, and what is wrong with any that fail."""
    from hadqubo.matrix.reading import read_tables

    verdicts: list[dict[str, Any]] = []
    unreadable = []
    for file in files:
        try:
            tables = read_tables(file, form=form)
        except InputError as error:  # the other files still deserve an answer
            say(f"Error: {error}")
            unreadable.append({"file": file, "error": str(error)})
            continue
        for number, table in enumerate(tables, start=1):
            fault = find_fault(table)
            has = {name: not fault and test(table) for name, test in PROPERTIES.items()}
            hint = fault and find_hint(table)
            verdict = {"order": len(table), "hadamard": not fault, "file": file, "fault": fault, "hint": hint}
            verdicts.append(verdict | has)
            if not as_json:
                name = printable(_name(file, number, len(tables)))
                facts = ", ".join([f"Hadamard, order {len(table)}", *filter(has.get, has)])
                print(
                    f"{name}: "
                    + (f"not Hadamard: {fault}" if fault else facts)
                    + (f"; {hint}" if hint else "")
                )
    if as_json and verdicts:
        print_json({"matrices": verdicts} | ({"unreadable": unreadable} if unreadable else {}))
    raise typer.Exit(BAD_INPUT if unreadable else 0 if all(each["hadamard"] for each in verdicts) else FAILED)


def normalize(
    file: Annotated[str, Argument(metavar="FILE", help="A matrix file; - is standard input.")],
    semi: Annotated[bool, Option("--semi", help="Make only the first column +1.")] = False,
    form: options.Form = "auto",
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Negate rows and columns so that the first row and the first column are all +1."""
    named = _hadamard_matrices([file], form)
    if out:
        check_matrix_path(out, len(named), alike=len({len(matrix) for _, matrix in named}) == 1)
    matrices = [(operations.seminormalize if semi else operations.normalize)(matrix) for _, matrix in named]
    deliver(matrices, {"matrices": [sign_rows(matrix) for matrix in matrices]} if as_json else None, out)


def classify(
    files: Files,
    transpose: Annotated[
        bool, Option("--transpose", help="Count a matrix and its transpose as equivalent.")
    ] = False,
    time_limit: options.TimeLimit = 60.0,
    form: options.Form = "auto",
    as_json: options.AsJson = False,
) -> None:
    """Sort Hadamard matrices into equivalence classes, and count their automorphisms."""
    from hadqubo.matrix.equivalence import check_orders

    names, matrices = zip(*_hadamard_matrices(files, form, check_orders), strict=True)
    classes, undecided = hadqubo.classify(matrices, transpose=transpose, time_limit=time_limit)
    records: list[dict[str, Any]] = [
        {
            "order": each.order,
            "count": len(each.members),
            "automorphisms": each.automorphisms,
            "members": [names[index] for index in each.members],
        }
        for each in classes
    ]
    if as_json:
        print_json({"classes": records, "undecided": [names[index] for index in undecided]})
    else:
        rows = [
            [each["order"], each["count"], each["automorphisms"], "; ".join(each["members"])]
            for each in records
        ]
        rows += [[len(matrices[index]), 1, "undecided", names[index]] for index in undecided]
        print_table(["order", "count", "automorphisms", "members"], rows)
    if undecided:
        say(f"{len(undecided):,} undecided at the time limit; try a longer --time-limit.")
        raise typer.Exit(FAILED)


def _hadamard_matrices(
    files: list[str], form: str, check_first: Callable[[list[Matrix]], None] | None = None
) -> list[tuple[str, Matrix]]:
    """Each with its name. If any is not Hadamard, says why and exits."""
    named = []
    for file in files:
        matrices = hadqubo.read_matrices(file, form=form)
        if check_first:
            with naming(file):
                check_first(matrices)
        named += [(_name(file, number, len(matrices)), each) for number, each in enumerate(matrices, start=1)]
    if faults := [
        f"{name}: not Hadamard: {fault}" for name, matrix in named if (fault := find_fault(matrix))
    ]:
        say("\n".join(faults))
        raise typer.Exit(FAILED)
    return named


def _name(file: str, number: int, count: int) -> str:
    return f"{file}, matrix {number}" if count > 1 else file
