"""The table that ``print(sampleset)`` shows."""

import re
from collections.abc import Iterator

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_lines import Line, numbered_lines
from hadqubo.model.files.sample_values import REMEDY, at, columns_of, to_spins

DIMOD_TABLE = re.compile(r"^ .* energy +num_oc\.|^\['[A-Z]+',\s+\d+ rows,", re.MULTILINE)
"""Its heading or its footer."""

_FOOTER = re.compile(r"\['[A-Z]+',\s+(\d{1,9}) rows,\s+\d+ samples,\s+\d+ variables\]")
_END = "\0"  # stands for a footer, before its count of rows; text never holds it
_ELIDED = f"this printout has '...' in place of some values; {REMEDY}"


def dimod_table_samples(text: str, model: StoredModel) -> Iterator[Spins]:
    """The rows of each table. Text around the tables is a caption, unless it looks like a part of one."""
    text = _FOOTER.sub(lambda footer: _END + footer[1] + "\n" * footer[0].count("\n"), text)
    table = list[Line]()
    for line in numbered_lines(text):
        cells = line.text.split()
        if table and cells[0].startswith(_END):
            yield from _rows(table, model)
            if (count := cells[0][1:]) != str(len(table) - 1):
                raise InputError(
                    f"{line.place}: dimod counts {count:.20} rows, but {len(table) - 1:,} are here"
                )
            table = []
        elif table or ("energy" in cells[1:] and ("num_oc." in cells or cells[-1] in ("energy", "..."))):
            table.append(line)
        elif _END in line.text or (cells[0].isdecimal() and len(cells) > len(model.labels)):
            raise InputError(
                f"{line.place}: this is part of a sample set whose heading is missing or damaged"
            )
    if table:
        yield from _rows(table, model)


def _rows(table: list[Line], model: StoredModel) -> Iterator[Spins]:
    heading, *rows = table
    names = heading.text.split()
    variables = names[: names.index("energy")]  # the columns after it may be cut short, which does no harm
    with at(heading.place):
        if "..." in variables:
            raise InputError(_ELIDED)
        columns = columns_of(variables, model)
    for row in rows:
        cells = row.text.split()[1:]  # the first is the row's number
        with at(row.place):
            if row.text.strip() == "...":
                raise InputError(_ELIDED)
            if len(cells) != len(names):
                raise InputError(f"found {len(cells):,} values, but the header has {len(names):,} columns")
            yield to_spins([cells[column] for column in columns], model)
