"""The commands that work on matrix files."""

from typing import Annotated, Any

import typer
from typer import Argument

from hadqubo.cli import options
from hadqubo.cli.output import BAD_INPUT, FAILED, print_json, printable, say
from hadqubo.common.errors import InputError
from hadqubo.matrix.check import find_fault

Files = Annotated[list[str], Argument(metavar="FILE...", help="Matrix files; - is standard input.")]


def verify(files: Files, form: options.Form = "auto", as_json: options.AsJson = False) -> None:
    """Check matrices exactly, and say what is wrong with any that fail."""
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
            verdicts.append({"order": len(table), "hadamard": not fault, "file": file, "fault": fault})
            if not as_json:
                name = printable(file) + (f", matrix {number}" if len(tables) > 1 else "")
                print(f"{name}: " + (f"not Hadamard: {fault}" if fault else f"Hadamard, order {len(table)}"))
    if as_json and verdicts:
        print_json({"matrices": verdicts} | ({"unreadable": unreadable} if unreadable else {}))
    raise typer.Exit(BAD_INPUT if unreadable else 0 if all(each["hadamard"] for each in verdicts) else FAILED)
