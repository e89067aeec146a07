"""From the text of one row to its cells, and from cells to numbers."""

import math
import re
from collections.abc import Sequence

import numpy as np

from hadqubo.matrix.reading.table import Numbers, narrowed

_WORDS = {"+": 1.0, "-": -1.0, "true": 1.0, "false": 0.0, "inf": math.inf, "-inf": -math.inf}
_WORDS |= dict.fromkeys(["", "?", ".", "na", "n/a", "#n/a", "nan", "none", "null"], math.nan)
_NUMBER = re.compile(
    r"""(?! [+-]00++$ )  # a sign and then unknown entries
        [+-]? (?: [0-9]++ [.,]? [0-9]*+ | \.[0-9]++ ) (?: e[+-]?[0-9]++ )?
    """,
    re.VERBOSE,
)

_SIGN_RUN = re.compile(r"[-+0?.]++")
_BIT_RUN = re.compile(r"(?![01]\.0*+$)[01?.]{2,}+")  # but 1.000 is a number
_RUN_BYTES = bytes.maketrans(b"+1-0", b"\x01\x01\xff\x00")

_QUOTED_DECIMAL = re.compile(r'("[+-]?[0-9]++),([0-9]++(?:[eE][+-]?[0-9]++)?")')
_SPACED_DECIMALS = re.compile(r"\s*+(?:[^\s,]++(?:,[0-9][^\s,]*+)?(?:\s++|$)){2,}+")

# Each character becomes one character, so that columns in messages stay true.
_LOOK_ALIKES = {
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d",
    "+": "\uff0b",
    "0": "\uff10",
    "1": "\uff11",
    ",": "\uff0c",
    " ": "\u00a0\u2007\u2009\u200b\u202f\u3000",
    '"': "\u2018\u2019\u201c\u201d",
    "\n": "\u0085\u2028\u2029",
}


def plain_text(text: str) -> str:
    """`text` with the signs, spaces and quotes of word processors and full-width keyboards in ASCII."""
    if not text.isascii():
        for plain, others in _LOOK_ALIKES.items():
            for other in others:
                text = text.replace(other, plain)
    return text


def unquoted(line: str) -> str:
    """`line` with spaces for quotes and for the rules of LaTeX and Markdown tables."""
    if line.count('"') > 2:
        line = _QUOTED_DECIMAL.sub(r"\1.\2", line)
    for mark in "\"'|&\\":
        line = line.replace(mark, " ")
    return line


def split_cells(line: str) -> Sequence[str]:
    """The cells of an unquoted line. A run such as ``+--+`` stays a string, whose characters are the cells.

    >>> split_cells("1,0; -1,0;"), split_cells("+- -+")
    (['1,0', '-1,0', ''], '+--+')
    """
    cells = _separate(line)
    filled = [cell for cell in cells if cell] if "" in cells else cells
    if _is_bits(filled, len(cells)) or _is_grouped(filled):
        return "".join(filled)
    if _is_grouped(filled[1:]) and "..." not in filled:  # a label, then a run
        return [filled[0], *"".join(filled[1:])]
    return cells


def _is_bits(filled: list[str], width: int) -> bool:
    """Whether a line is one run of bits. A short number beside many empty cells is an index or an order."""
    if len(filled) != 1 or len(filled[0]) < min(5, width):
        return False
    return bool(_BIT_RUN.fullmatch(filled[0]))


def _is_grouped(cells: list[str]) -> bool:
    if not cells or not _SIGN_RUN.fullmatch(cells[-1]):
        return False
    run = "".join(cells)
    return len(run) > len(cells) and bool(_SIGN_RUN.fullmatch(run)) and None in map(value_of, set(cells))


def _separate(line: str) -> list[str]:
    if "," in line and line.count(";") == 1:
        line = line.rstrip().removesuffix(";")
    if ";" in line:
        separator = ";"
    elif "," in line and not (_has_space(line) and _SPACED_DECIMALS.fullmatch(line)):
        separator = ","
    elif "\t" in line:
        separator = "\t"
    else:
        return line.split()
    cells = line.split(separator)
    if " " not in line and (separator == "\t" or "\t" not in line) and "\n" not in line:
        return cells
    cells = list(map(str.strip, cells))
    spaced = len(cells) - cells.count("") == 1 or (separator == "\t" and value_of(cells[0][:1]) is not None)
    return [part for cell in cells for part in cell.split() or [""]] if spaced else cells


def _has_space(line: str) -> bool:
    return " " in line or "\t" in line


def value_of(cell: str) -> float | None:
    """The number that a cell spells, NaN if it marks an unknown entry, or None if it is neither."""
    word = cell.lower()
    return float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else _WORDS.get(word)


def values_of(cells: Sequence[str]) -> Numbers | None:
    """The value of every cell, or None if one has none. Each spelling is parsed only once."""
    if isinstance(cells, str) and not cells.encode().translate(None, b"+-01"):
        return np.frombuffer(cells.encode().translate(_RUN_BYTES), np.int8)
    values = {cell: value for cell in set(cells) if (value := value_of(cell)) is not None}
    try:
        if all(value in (-1, 0, 1) for value in values.values()):
            codes = {cell: int(value) & 0xFF for cell, value in values.items()}
            return np.frombuffer(bytes(map(codes.__getitem__, cells)), np.int8)
        return narrowed(np.fromiter(map(values.__getitem__, cells), float, len(cells)))
    except KeyError:
        return None


def not_an_entry(cell: str) -> str:
    """Why a cell without a value is refused."""
    if cell in ("...", "\u2026"):
        return "'...' stands for entries that were left out in printing; save the whole matrix"
    shown = cell if len(cell) <= 20 else cell[:20] + "\u2026"
    return f"{shown!r} is not an entry such as 1, -1, + or -"
