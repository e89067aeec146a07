"""The reports of solvers that have a layout of their own: qbsolv, HiGHS, GLPK, and CPLEX's XML."""

import re
from collections.abc import Callable, Iterator
from xml.etree import ElementTree

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_lines import numbered_lines
from hadqubo.model.files.sample_values import at, spins_in_order, spins_of_entries

Reader = Callable[[str, StoredModel], Iterator[Spins]]

_QBSOLV_ENERGY = "Energy of solution"
_HIGHS_COLUMNS = re.compile(r"^# Columns (-?)(\d{1,9})\b.*\n?((?:[^#\n].*\n?)*)", re.MULTILINE)
_HIGHS_TABLE = re.compile(r"^Columns\n +Index +Status +Lower +Upper +Primal.*\n((?: .*\n?)*)", re.MULTILINE)
_GLPK_TABLE = re.compile(r"^ +No\. +Column name .*\n[- ]+\n((?:.+\n?)*)", re.MULTILINE)
_GLPK_ROW = re.compile(r"^ {0,5}\d+ (\S+)\s+(?:(?:\*|B|N[LUFS])\s+)?(\S+)", re.MULTILINE)  # a long name wraps


def _qbsolv(text: str, model: StoredModel) -> Iterator[Spins]:
    """A solution is the line above an energy. At higher verbosities there are several, amid a log."""
    lines = numbered_lines(text)
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        bits = line.text.strip()
        is_bits = not bits.strip("01")
        is_above_energy = following is not None and _QBSOLV_ENERGY in following.text
        if is_above_energy or (is_bits and len(bits) == model.num_variables):
            with at(line.place):
                if not is_bits:
                    raise InputError(f"expected qbsolv's solution, a string of bits, not {bits!r:.60}")
                if len(bits) != model.num_variables:
                    raise InputError(
                        f"found {len(bits):,} values, but the model has {model.num_variables:,} variables"
                    )
                yield spins_in_order(bits, model)


def _highs(text: str, model: StoredModel) -> Iterator[Spins]:
    """A negative count of columns marks the sparse style, which puts each one's index after its value."""
    for section in _sections(_HIGHS_COLUMNS, text, model):
        rows = [line.split() for line in section[3].splitlines() if line.strip()]
        with at(_place(section)):
            if len(rows) < int(section[2]):
                raise InputError(f"HiGHS announces {int(section[2]):,} columns, but {len(rows):,} follow")
            entries = [(row[0], "".join(row[1:2])) for row in rows[: int(section[2])]]
            yield spins_of_entries(entries, model, omits_zeros=bool(section[1]) or None, source=section[3])


def _highs_table(text: str, model: StoredModel) -> Iterator[Spins]:
    for section in _sections(_HIGHS_TABLE, text, model):
        rows = [line.split() for line in section[1].splitlines() if line.strip()]
        # After the index come a status, which may be blank, the two bounds and the value.
        entries = [(row[-1], "".join(row[4:5] if "".join(row[1:2]).isupper() else row[3:4])) for row in rows]
        with at(_place(section)):
            if not all(row[0].isdecimal() for row in rows):
                raise InputError("one of them does not start with its index")
            yield spins_of_entries(entries, model, omits_zeros=False)


def _glpk_table(text: str, model: StoredModel) -> Iterator[Spins]:
    for section in _sections(_GLPK_TABLE, text, model):
        with at(_place(section)):
            yield spins_of_entries(_GLPK_ROW.findall(section[1]), model, omits_zeros=False)


def _glpk_raw(text: str, model: StoredModel) -> Iterator[Spins]:
    columns = re.findall(r"^j (\d{1,9}) (\S+) *$", text, re.MULTILINE)
    yield spins_of_entries([(str(int(number) - 1), value) for number, value in columns], model)


def _cplex(text: str, model: StoredModel) -> Iterator[Spins]:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"not valid XML ({error})") from None
    for number, solution in enumerate(root.iter("CPLEXSolution"), start=1):
        variables = list(solution.iter("variable"))
        entries = [(each.get("name") or each.get("index", ""), each.get("value")) for each in variables]
        with at(f"sample {number}"):
            if any(not each.get("name") for each in variables) and any(
                each.get("name") for each in variables
            ):
                raise InputError("some of its variables have no name")
            yield spins_of_entries(entries, model, source=" ".join(solution.itertext()))


def _sections(pattern: re.Pattern[str], text: str, model: StoredModel) -> Iterator[re.Match[str]]:
    """The matches, provided that they hold all the values: a damaged heading must not hide a solution."""
    labels = set(model.labels)
    for line in numbered_lines(pattern.sub(lambda section: "\n" * section[0].count("\n"), text)):
        if not labels.isdisjoint(line.words):
            raise InputError(
                f"{line.place}: this names a variable, but no heading of the solver's is above it"
            )
    return pattern.finditer(text)


def _place(section: re.Match[str]) -> str:
    line = section.string.count("\n", 0, section.start()) + 1
    return f"the columns from line {line}"


REPORTS: dict[re.Pattern[str], Reader] = {
    re.compile("<CPLEXSolution"): _cplex,
    re.compile(
        rf"^ *\S+ {_QBSOLV_ENERGY}|^\d+ bits, .*find M|^\d+ Number of Partitioned", re.MULTILINE
    ): _qbsolv,
    _HIGHS_COLUMNS: _highs,
    _HIGHS_TABLE: _highs_table,
    _GLPK_TABLE: _glpk_table,
    re.compile(r"^s mip \d+ \d+ ", re.MULTILINE): _glpk_raw,
}
"""What marks each report, and its reader."""
