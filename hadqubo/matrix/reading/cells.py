"""From the text of one row to its cells, and to the kind of each cell.

A kind is one character, so that a row is a short string: ``+``, ``-``, ``1`` or ``0``; ``?`` for an unknown
entry; a space for an empty cell; ``f`` for a fraction; ``n`` for any other number; and ``w`` for a word.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from hadqubo.matrix.reading.table import Numbers

_SIGNS = bytes.maketrans(b"+1-0", b"\x01\x01\xff\x00")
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
_RUN_KINDS = b"".join(
    bytes([code]) if code in b"+-10?" else b"?" if code in b"." else b"w" for code in range(256)
)
_DASH_AFTER_ONE = re.compile(r"""(?m)(?<![^\s"'])(?=[1-]*?(?:1-|--1))(?:^|(?=[1-]{4}))[1-]++["' \t,;]*+$""")
_ONES_AND_DASHES = re.compile(r"""(?m)(?<![^\s"'])(?:1[1-]|-[1-]{2}|^-1)[1-]*+(?=["' \t,;]*+$)""")
_LONGEST_SNIFFED = 1 << 16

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


def ones_as_signs(text: str) -> str:
    """`text` with ``+`` for 1 in its runs, if it is written in ones and dashes, as ``1-1-`` is."""
    if "1" not in text or not _DASH_AFTER_ONE.search(text, 0, _LONGEST_SNIFFED):
        return text
    return _ONES_AND_DASHES.sub(lambda run: run[0].replace("1", "+"), text)


def unquoted(line: str) -> str:
    """`line` with spaces for quotes and for the rules of LaTeX and Markdown tables."""
    if line.count('"') > 2:
        line = _QUOTED_DECIMAL.sub(r"\1.\2", line)
    if '"' in line and line.lower() != line.upper():
        line = re.sub(r'"[^"]*+"', _as_one_cell, line)
    for mark in "\"'|&\\":
        line = line.replace(mark, " ")
    return line


def _as_one_cell(quoted: re.Match[str]) -> str:
    """A quoted label or remark may hold separators. A whole line in quotes is still a row."""
    text = quoted[0]
    is_words = re.search(r"[^\W\d_]{2}", text) and text != quoted.string.strip(" ,;\t")
    return re.sub(r"[,;\t]", "_", text) if is_words else text


def split_cells(line: str) -> tuple[Sequence[str], str]:
    """The cells of an unquoted line, and their kinds. A run such as ``+--+`` stays a string of characters.

    >>> split_cells("a; 1,0; -1,0;"), split_cells("+- -+")
    ((['a', '1,0', '-1,0', ''], 'w1- '), ('+--+', '+--+'))
    """
    if len(line) > 1 and line[1] in "+-" and not line.encode("ascii", "replace").translate(None, b"+-"):
        return line, line
    cells = _separate(line)
    filled = [cell for cell in cells if cell] if "" in cells else cells
    # A short number beside many empty cells is an index or an order, not a run of bits.
    is_run = len(filled) == 1 and len(filled[0]) >= min(5, len(cells)) and _BIT_RUN.fullmatch(filled[0])
    if not is_run and "w" not in (kinds := kinds_of(cells)):
        return cells, kinds
    if len(filled) == 1 or all(map(_SIGN_RUN.fullmatch, filled)):
        run = "".join(filled)
        return run, run.encode("ascii", "replace").translate(_RUN_KINDS).decode()
    runs = {cell for cell in set(filled) - {"..."} if _SIGN_RUN.fullmatch(cell)}
    if any(value_of(run) is None for run in runs):  # between labels and remarks
        cells = [part for cell in filled for part in (cell if cell in runs else [cell])]
    return cells, kinds_of(cells)


def _separate(line: str) -> list[str]:
    if "," in line and line.count(";") == 1:
        line = line.rstrip().removesuffix(";")
    if ";" in line:
        separator = ";"
    elif "," in line and not ((" " in line or "\t" in line) and _SPACED_DECIMALS.fullmatch(line)):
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


def value_of(cell: str) -> float | None:
    """The number that a cell spells, NaN if it marks an unknown entry, or None if it is neither."""
    word = cell.lower()
    return float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else _WORDS.get(word)


class _Kinds(dict[str, str]):
    """Parses each spelling only once."""

    def __missing__(self, cell: str) -> str:
        value = value_of(cell)
        if value is None or math.isnan(value):
            kind = "w" if value is None else "?"
        else:
            kind = {1.0: "1", -1.0: "-", 0.0: "0"}.get(value, "f" if abs(value) < 1 else "n")
        return self.setdefault(cell, kind)


def kinds_of(cells: Sequence[str]) -> str:
    """The kind of each cell."""
    return "".join(map(_Kinds({"": " ", "+": "+"}).__getitem__, cells))


def signs_of(kinds: str) -> Numbers:
    """1, -1 or 0 for each kind that is one of those, and a larger number for any other."""
    return np.frombuffer(kinds.encode().translate(_SIGNS), np.int8)


def values_of(cells: Sequence[str]) -> Numbers:
    """The value of each cell, when none is a word."""
    spelt = {cell: value_of(cell) for cell in set(cells)}
    return np.array([spelt[cell] for cell in cells], float)


def not_an_entry(cell: str) -> str:
    """Why a cell without a value is refused."""
    if cell in ("...", "\u2026"):
        return "'...' stands for entries that were left out in printing; save the whole matrix"
    shown = cell if len(cell) <= 20 else cell[:20] + "\u2026"
    return f"{shown!r} is not an entry such as 1, -1, + or -"
