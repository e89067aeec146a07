"""Models that are saved as lines of ``i j value``: qbsolv's, dimod's COO, Gset's graphs and Beasley's QUBOs."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import dimod

from hadqubo.common.errors import InputError, TooLargeError

MAX_VARIABLES = 2_000_000

_QBSOLV_HEADER = re.compile(r"^[ \t]*p[ \t]+qubo\b", re.IGNORECASE | re.MULTILINE)
_QBSOLV_OFFSET = re.compile(r"^\s*c\s+offset\s+(-?\d+\.?\d*(?:e[-+]?\d+)?)\s*$", re.MULTILINE)
_VARTYPE = re.compile(r"^\s*#.*vartype\s*[:=]\s*(spin|binary)", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"[#%].*|^\s*[cC]\b.*")


class _Line(NamedTuple):
    number: int
    words: list[str]


class _Entry(NamedTuple):
    i: int
    j: int
    value: float


def is_qbsolv(text: str) -> bool:
    """Whether the text has qbsolv's program line."""
    return bool(_QBSOLV_HEADER.search(text))


def read_qbsolv(text: str) -> dimod.BQM:
    """A QUBO in qbsolv's form. A comment ``c offset X``, as in our own model files, is added to the energy."""
    header, *lines = _lines(text)
    if len(header.words) != 6 or not all(map(_is_count, header.words[3:])):
        raise InputError(f"line {header.number}: expected p qubo TOPOLOGY SIZE NODES COUPLERS")
    size, nodes, couplers = map(int, header.words[3:])
    entries = _entries(lines, range(size), nodes + couplers)
    bqm = _summed(entries, dimod.BINARY)
    if offset := _QBSOLV_OFFSET.search(text):
        bqm.offset = float(offset[1])
    return bqm


def read_list(text: str, form: str | None) -> tuple[dimod.BQM, str]:
    """A model with no mark of its own, and its form: ``gset``, ``beasley``, or COO in ``spin`` or ``binary``."""
    lines = _lines(text)
    if not lines:
        raise InputError("it holds no model")
    if declared := _VARTYPE.search(text):
        form = declared[1].lower()
    if form in ("spin", "binary"):
        return _summed(_entries(lines, range(2**63)), dimod.as_vartype(form.upper())), form
    size, count = _sizes(lines[0], form)
    entries = _entries(lines[1:], range(1, size + 1), count)
    form = form or _graph_or_qubo(entries)
    variables = range(1, size + 1)
    if form == "gset":
        # An edge adds w (s s' - 1) / 2, which is -w if it is cut and 0 if not.
        edges = [_Entry(i, j, weight / 2) for i, j, weight in entries if i != j]
        bqm = _summed(edges, dimod.SPIN, variables)
        bqm.offset = -sum(edge.value for edge in edges)
    else:
        # One triangle of a symmetric matrix, so an entry off the diagonal counts twice.
        bqm = _summed((_Entry(i, j, q if i == j else 2 * q) for i, j, q in entries), dimod.BINARY, variables)
    if bqm.num_interactions < sum(entry.i != entry.j for entry in entries):
        raise InputError("a pair is listed twice, so its weight is unclear; list each pair once")
    return bqm, form


def _sizes(header: _Line, form: str | None) -> tuple[int, int]:
    words = header.words
    if len(words) == 1 and _is_count(words[0]):
        raise InputError(
            f"line {header.number} has one number, like OR-Library's files of several QUBOs to maximise; "
            "give one to minimise in each file, as the Biq Mac library does"
        )
    if len(words) < 2 or not all(map(_is_count, words[:2])):
        raise InputError(
            f"line {header.number}: this is no model in dimod's, LP, qbsolv, Gset or Beasley form; "
            "the last two begin with the numbers of variables and of entries"
        )
    if not form and len(words) == 3 and not words[2].isalpha():
        raise InputError("this COO list does not say its vartype; write FILE:spin or FILE:binary")
    if int(words[0]) > MAX_VARIABLES:
        raise TooLargeError(f"it has {int(words[0]):,} variables, and the limit is {MAX_VARIABLES:,}")
    return int(words[0]), int(words[1])


def _graph_or_qubo(entries: Sequence[_Entry]) -> str:
    """Gset has weights of ±1 and no loops, and Beasley's QUBOs have a diagonal and larger entries."""
    has_diagonal = any(entry.i == entry.j for entry in entries)
    has_unit_weights = all(abs(entry.value) == 1 for entry in entries)
    if has_diagonal == has_unit_weights:
        raise InputError("it could be a graph to cut or a QUBO to minimise; write FILE:gset or FILE:beasley")
    return "beasley" if has_diagonal else "gset"


def _lines(text: str) -> list[_Line]:
    text = text.replace("\N{MINUS SIGN}", "-")
    words = (_COMMENT.sub("", line).split() for line in text.split("\n"))
    return [_Line(number, each) for number, each in enumerate(words, start=1) if each]


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) < 19


def _entries(lines: Sequence[_Line], indices: range, count: int | None = None) -> list[_Entry]:
    entries = []
    for number, words in lines:
        try:
            i, j, value = words
            entry = _Entry(int(i), int(j), float(value))
        except ValueError:
            raise InputError(f"line {number}: expected i j value, not {' '.join(words)[:40]!r}") from None
        if entry.i not in indices or entry.j not in indices:
            raise InputError(f"line {number}: an index is outside {indices.start} to {indices.stop - 1:,}")
        if not math.isfinite(entry.value):
            raise InputError(f"line {number}: {value} is not a finite number")
        entries.append(entry)
    if count is not None and count != len(entries):
        raise InputError(f"its header promises {count:,} entries, and it has {len(entries):,}")
    return entries


def _summed(entries: Iterable[_Entry], vartype: dimod.Vartype, variables: Iterable[int] = ()) -> dimod.BQM:
    bqm = dimod.BQM(vartype)
    bqm.add_linear_from((variable, 0) for variable in variables)
    for i, j, value in entries:
        if i == j:
            bqm.add_linear(i, value)
        else:
            bqm.add_quadratic(i, j, value)
    return bqm
