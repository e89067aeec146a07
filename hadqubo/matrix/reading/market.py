"""Matrix Market files. SciPy reads them, but it passes over stray text, so each line is checked first."""

import io
import re

import numpy as np

from hadqubo.matrix.reading.arrays import decoding
from hadqubo.matrix.reading.limits import SizeTally, check_side
from hadqubo.matrix.reading.spans import whole
from hadqubo.matrix.reading.table import Table, named_table

_HEAD = re.compile(
    r"""\s*+ %%MatrixMarket\ ++matrix\ ++(array|coordinate)\ ++(integer|real|double|pattern)
        \ ++(general|symmetric|skew-symmetric) \s*+ (?:%[^\n]*+\s*+)*+
        ([1-9][0-9]{0,8}) [ \t]++ ([1-9][0-9]{0,8}) (?:[ \t]++([0-9]{1,12}))? [ \t]*+ (?:\n|$)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_REAL = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_VALUES = {"integer": r"[-+]?[0-9]++", "real": _REAL, "double": _REAL, "pattern": ""}


def is_market(text: str) -> bool:
    """Whether the text begins with Matrix Market's banner."""
    return bool(re.match(r"(?i)\s*+%+\s*MatrixMarket", text))


def market_tables(text: str) -> list[Table]:
    """The one table in the file, with a symmetric or skew matrix's other half filled in."""
    from scipy.io import mmread

    file = whole(text)
    head = _HEAD.match(text)
    if not head or (head[1].lower() == "array") != (head[6] is None):
        raise file.error("expected the banner of a real Matrix Market matrix, and then a line with its size")
    layout, field, symmetry = (word.lower() for word in head.group(1, 2, 3))
    height, width = map(int, head.group(4, 5))
    check_side(height)
    SizeTally().add(height, width)
    if symmetry != "general" and height != width:
        raise file.error(f"a {symmetry} matrix must be square", head.start(4))
    entry = r"[0-9]++(?:[ \t]++|(?=\n|$))" * 2 * (layout == "coordinate") + _VALUES[field]
    good = re.compile(rf"(?:[ \t]*+(?:{entry})?[ \t]*+(?:\n|\Z))*+").match(text, head.end())
    if good and good.end() < len(text):
        raise file.error(f"this line is not one {field} entry of the {layout} layout", good.end())
    body = re.sub(r"(?<![eE])\+", "", text[head.end() :]).strip() + "\n"
    count = len(re.findall(r"\S[^\n]*+", body))
    half = height * (height + (1 if symmetry == "symmetric" else -1)) // 2
    stated = int(head[6]) if head[6] else height * width if symmetry == "general" else half
    if count != stated or not count:
        raise file.error(f"this size needs {stated:,} entries, but {count:,} follow", head.start(4))
    banner = f"%%MatrixMarket matrix {layout} {field} {symmetry}" + "\n%" * (
        text.count("\n", 0, head.end()) - 2
    )
    with decoding("Matrix Market"):
        matrix = mmread(io.BytesIO(f"{banner}\n{height} {width} {head[6] or ''}\n{body}".encode()))
    if layout == "coordinate":
        if len(np.unique(matrix.row.astype(np.int64) * width + matrix.col)) < matrix.nnz:
            raise file.error("the entries below give one row and column twice", head.start(4))
        matrix = matrix.toarray()
    return [named_table(matrix, "")]
