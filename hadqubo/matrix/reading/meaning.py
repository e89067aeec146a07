"""What the numbers of a table stand for: signs, ones and zeros, an S-matrix or first rows."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.matrix.reading import first_rows
from hadqubo.matrix.reading.forms import FIRST_ROW_FORMS
from hadqubo.matrix.reading.limits import MAX_ORDER, SizeTally, check_side
from hadqubo.matrix.reading.table import Numbers, Table, narrowed

Demand: TypeAlias = Literal["square", "partial", "lenient"]

_FLAT_SIZES = frozenset(order**2 for order in range(4, MAX_ORDER + 1, 4))


def interpret(table: Table, form: str, demand: Demand, tally: SizeTally) -> list[Numbers]:
    """The matrices that a table stands for, with 0 for unknown. Only a lenient demand lets faults through."""
    values = table.values
    unknown = np.isnan(values) if values.dtype.kind == "f" else None
    if unknown is not None and not unknown.any():
        unknown = None
    if unknown is not None:
        if demand != "partial" or form in FIRST_ROW_FORMS:
            raise _fault(table, unknown, "is empty or unknown, as in a partial matrix")
        values = narrowed(np.where(unknown, 0, values))

    least = values.min()
    most = values.max()
    if form == "auto" and _may_be_hex(values):
        raise _fault(
            table, values > 1, "is {}, not +1 or -1; if rows are hexadecimal numbers, use --form hex"
        )
    bits_asked = form in ("zero-one", "s-matrix")
    if bits_asked and (wrong := (values != 0) & (values != 1)).any():
        raise _fault(table, wrong, f"is {{}}, but --form {form} takes 0 and 1")
    in_bits = bits_asked or (form != "signs" and least == 0 < most and not table.signed)
    if in_bits:
        values = np.where(values == 0, np.int8(-1), values)
        if unknown is not None:
            values[unknown] = 0

    wrong = (values != 1) & (values != -1)
    all_signs = not wrong.any()
    if demand == "partial" and form not in FIRST_ROW_FORMS:
        wrong &= values != 0
    if (demand != "lenient" or form in FIRST_ROW_FORMS) and wrong.any():
        raise _fault(table, wrong, "is {}, not +1 or -1")

    if form in FIRST_ROW_FORMS:
        try:
            return first_rows.expand(values, form, tally)
        except InputError as error:
            raise type(error)(f"{table.locate(0, 0)}: {error}") from None
    if form == "s-matrix":
        values = np.pad(-values, ((1, 0), (1, 0)), constant_values=1)
    elif form == "auto" and all_signs:
        _refuse_look_alikes(table, values, in_bits, demand)
    height, width = values.shape
    check_side(max(height, width))
    if demand == "square" and height != width:
        height, width = table.values.shape
        raise InputError(f"{table.locate(0, 0)}: the table here is {height} by {width}, so it is not square")
    return [values]


def check_no_doubt(tables: Sequence[Table]) -> None:
    """Refuse a table whose wrong shape may come from the layout, and not from the matrix."""
    misshapen = [table.values.shape[0] != table.values.shape[1] for table in tables]
    for number, table in enumerate(tables):
        if not misshapen[number] and table.values.max() <= 1:
            continue
        height, width = table.values.shape
        is_other = abs(table.values) > 1
        is_thin = min(height, width) == 1
        has_fellow = sum(misshapen[max(0, number - 1) : number + 2]) > 1
        if (is_thin and len(tables) > 1) or (misshapen[number] and has_fellow):
            cause = "may be only a piece of a matrix; remove what parts it from the rest, or begin it with #"
        elif is_thin and table.values.size in _FLAT_SIZES:
            cause = "may be a square written flat; put each row on a line of its own"
        elif height - 1 == width and width % 4 == 0 and (table.values[[0, -1]] == -1).all(axis=1).any():
            cause = "begins or ends with a row of minus signs; if that is a rule, remove it"
        elif width > 2 and is_other[:, 0].sum() == is_other.sum() > (height == width):
            cause = "its first column seems to be an index with a number missing or repeated"
        elif misshapen[number] and max(is_other.mean(axis=0).max(), is_other.mean(axis=1).max()) > 0.5:
            cause = "has a row or column of other numbers than +1 and -1; if that is no part of it, remove it"
        else:
            continue
        raise InputError(f"{table.locate(0, 0)}: the table here is {height} by {width}, and {cause}")


def _may_be_hex(values: Numbers) -> bool:
    """Hexadecimal numbers that happen to have no letters were read as decimal."""
    height, width = values.shape
    if height == width or width % 4:
        return False
    return bool(values.min() >= 0 and 2 * (values[0] > 1).sum() > width)


def _refuse_look_alikes(table: Table, values: Numbers, in_bits: bool, demand: Demand) -> None:
    height, width = values.shape
    as_it_stands = f"or --form {'zero-one' if in_bits else 'signs'} to take the table as it stands"
    if height == width:
        if in_bits and width % 4 == 3:
            raise InputError(
                f"{table.locate(0, 0)}: this seems to be an S-matrix, the 0/1 core of a Hadamard matrix "
                f"of order {width + 1}; use --form s-matrix to read it so, {as_it_stands}"
            )
    elif seeming := first_rows.resemblance(values, partial=demand == "partial"):
        raise InputError(
            f"{table.locate(0, 0)}: this table of {height} by {width} is not square, "
            f"and seems to be {seeming}; use --form first-rows to read it so, {as_it_stands}"
        )


def _fault(table: Table, mask: Numbers, complaint: str) -> InputError:
    row, column = map(int, np.unravel_index(np.argmax(mask), mask.shape))
    value = str(table.values[row, column]).removesuffix(".0")
    return InputError(f"{table.locate(row, column)}: the entry {complaint.format(value)}")
