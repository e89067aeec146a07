"""Difference families: blocks of residues, each the places of -1 in the first row of a circulant."""

import re
from contextlib import suppress

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.matrix.reading.first_rows import developed
from hadqubo.matrix.reading.forms import FAMILY
from hadqubo.matrix.reading.limits import MAX_ORDER, SizeTally, check_side
from hadqubo.matrix.reading.spans import Span, whole
from hadqubo.matrix.reading.table import Numbers

_ASIDE = re.compile(r"[#%][^\n]*+|[_^]\{\w*+\}|\\(?=[{},;])[,;]?")  # comments, and LaTeX's B_{1} and \{
_SET = re.compile(r"[{[]([^][{}]*+)[]}]|(∅|\\emptyset|\\varnothing)")
_LINE = re.compile(r"(?m)^(?:(?![nvN] *[:=])[A-Za-z][\w ]{0,9}+[:=](?=[ \t(]*+\d))?[ \t(]*+([-\d][^\n)]*+)")
_NUMBERS = re.compile(r"(?m)^[ \t,;]*+(?:\d++|\S{1,3}+(?:[ \t,]++\d++){2})[\d \t,;]*+$")
_LONGEST_SNIFFED = 100_000


def family_matrices(text: str, modulus: int) -> list[Numbers]:
    """The matrix of one, two or four blocks; or a matrix for each four."""
    check_side(modulus)
    blocks = _blocks(text)
    if not blocks or (len(blocks) > 2 and len(blocks) % 4):
        raise InputError(
            f"found {len(blocks)} blocks, but a family has one, two or four, such as {{1, 2, 4}}"
        )
    tally = SizeTally()
    tally.add(len(blocks), modulus)
    rows = np.ones((len(blocks), modulus), np.int8)
    for row, (span, block) in zip(rows, blocks, strict=True):
        if len({each % modulus for each in block}) < len(block) or any(abs(each) > modulus for each in block):
            raise span.error(f"this block is not a set of different residues mod {modulus}")
        row[[each % modulus for each in block]] = -1
    return [developed(family, tally) for family in rows.reshape(-1, min(4, len(rows)), modulus)]


def family_advice(text: str, *, if_fitting: bool = False) -> str:
    """How to read the text, if it seems to be a difference family; otherwise nothing."""
    blocks = []
    with suppress(InputError):
        blocks = [block for _, block in _blocks(text)] if len(text) < _LONGEST_SNIFFED else []
    largest = max((each for block in blocks for each in block), default=0)
    if largest < 2 or max(map(len, blocks)) < 2 or any(len(set(block)) < len(block) for block in blocks):
        return ""
    # The squares of the row sums add up to the order, or to the width of a border.
    moduli = np.arange(largest, MAX_ORDER)
    squares = sum((moduli - 2 * len(block)) ** 2 for block in blocks[:4])
    count = min(4, len(blocks))
    fitting = moduli[(squares == count * moduli) | (squares == count)].tolist()
    if if_fitting and not (fitting and count == len(blocks) == 4):
        return ""
    options = " or ".join(f"--form {FAMILY}:{modulus}" for modulus in fitting or ["N"])
    return f"if these are the blocks of a difference family, give their modulus with {options}"


def _blocks(text: str) -> list[tuple[Span, list[int]]]:
    """Sets in braces or brackets; or, if there are none, lines of numbers."""
    text = _ASIDE.sub(lambda aside: " " * len(aside[0]), text)
    pattern = _SET if _SET.search(text) else _LINE
    rest = pattern.sub(lambda block: " " * len(block[0]), text)
    if rest.count("{") + rest.count("[") != rest.count("}") + rest.count("]"):
        raise whole(text).error("the brackets do not match", max(map(rest.rfind, "{}[]")))
    if stray := _NUMBERS.search(rest):
        raise whole(text).error("these numbers are outside any block", stray.start())
    blocks = []
    for block in pattern.finditer(text):
        span = Span(text, *block.span())
        words = (block[1] or "").replace(",", " ").replace(";", " ").split()
        if word := next((word for word in words if not re.fullmatch(r"-?[0-9]{1,9}", word)), None):
            raise span.error(f"{word[:20]!r} is not a residue")
        blocks.append((span, list(map(int, words))))
    return blocks
