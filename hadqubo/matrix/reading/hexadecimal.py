"""McKay's lists: a matrix on each line, a hexadecimal number for each row, and bit 0 for -1."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from hadqubo.common.errors import InputError
from hadqubo.matrix.reading.limits import SizeTally
from hadqubo.matrix.reading.spans import Span, whole
from hadqubo.matrix.reading.table import Table, named_table
from hadqubo.matrix.reading.titles import COMMENT, check_outside

_WORD = re.compile(r"""[^\s,;"']++""")
_HEX = re.compile(r"(?:0[xX])?[0-9a-fA-F]++")
_LINES_SNIFFED = 50


def looks_like_hex(text: str) -> bool:
    """Whether the first lines hold a matrix in hexadecimal, and no row that it could be the header of."""
    found = False
    for line in islice(whole(text).lines(), _LINES_SNIFFED):
        words = _words(line)
        order = len(words)
        if order % 4 == 0 and all(_fits(word, order) for word in words) and not "".join(words).isdigit():
            found = found or bool(words)
            continue
        try:
            check_outside(line)
        except InputError:
            return False
    return found


def hex_tables(text: str) -> Iterator[Table]:
    """A table for each line of the text, in which each hexadecimal word is one row."""
    tally = SizeTally()
    started = False
    for number, line in enumerate(whole(text).lines(), 1):
        words = _words(line)
        order = len(words)
        if _is_title(words):
            check_outside(line)
            continue
        if not started and order == 1 and words[0].isdigit() and words[0] != "1":
            continue  # a number alone at the top is the order or the count
        started = True
        tally.add(order, order)
        if order > 2 and order % 4 and all(_fits(word, order) for word in words):
            raise line.error(f"the line has {order} rows, which is not a multiple of 4")
        for index, word in enumerate(words):
            if not _fits(word, order):
                offset = next(islice(_WORD.finditer(line.text), index, None)).start()
                cause = f"{word[:20]!r} is not a hexadecimal number of {order} bits"
                raise line.error(f"the line has {order} rows, but {cause}", offset)
        packed = b"".join(int(word, 16).to_bytes(-(-order // 8)) for word in words)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8)).reshape(order, -1)[:, -order:]
        yield named_table(2 * bits.astype(np.int8) - 1, f"line {number}")


def _words(line: Span) -> list[str]:
    return _WORD.findall(COMMENT.split(line.text, 1)[0])


def _is_title(words: list[str]) -> bool:
    numbers = [word for word in words if _HEX.fullmatch(word)]
    if len(numbers) < 3 and ("=" in words or "".join(numbers).isdigit()):  # as in "12 x 12"
        return len(words) > len(numbers)
    is_laid_out = len(numbers) > 1 and len(words) % 4 == 0 and len({len(word) // 2 for word in words}) < 3
    return not is_laid_out and (2 * len(numbers) <= len(words) or len(numbers) < min(2, len(words)))


def _fits(word: str, order: int) -> bool:
    return bool(_HEX.fullmatch(word)) and int(word, 16).bit_length() <= order
