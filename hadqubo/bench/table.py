"""The results file: a CSV that is only appended to, and still reads after a trip through a spreadsheet."""

import csv
import io
import logging
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from pathlib import Path

from hadqubo.bench import format_1
from hadqubo.bench.rows import COLUMNS, FORMAT_VERSION, REQUIRED, Row, Setting
from hadqubo.common.checks import listed
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_format_version, decode_text, naming, read_bytes, whole_file

log = logging.getLogger(__name__)

MAX_BYTES = 1 << 26
_MOST_LINES_IN_A_ROW = 20
_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "'")
_TEXT_COLUMNS = ("formulation", "decompose", "sampler", "parameters", "phase", "error", "machine")
_TEXT_COLUMNS_OF_FORMAT_2 = ("given", "device", "instance", "checksum", "tuned_on")


class _TooShortError(ValueError):
    """A row lacks cells that it must have."""


def read_rows(path: FilePath) -> list[Row]:
    """The rows of a results file. Files may have been joined, headers and all.

    A torn last row is dropped with a warning.

    Raises:
        InputError: The file is unreadable, has no header, or has a bad row, whose line is named.
    """
    with naming(path):
        return [row for row, _ in _parse(decode_text(read_bytes(path, MAX_BYTES)))]


class ResultsFile:
    """Appends rows. A file that is torn, or in a spreadsheet's dialect, is first saved again in ours."""

    def __init__(self, path: FilePath) -> None:
        self._path = Path(path)
        with naming(path):
            content = read_bytes(path, MAX_BYTES) if self._path.exists() else b""
            parsed = list(_parse(decode_text(content))) if content else []
        self.rows = [row for row, _ in parsed]
        self._columns = [*dict.fromkeys(name for _, others in parsed for name in others), *COLUMNS]
        header = {name: name for name in self._columns}
        tidy = self._lines([header, *({**others, **row.cells()} for row, others in parsed)])
        if tidy != content:
            with whole_file(path) as file:
                file.write(tidy)

    def append(self, row: Row) -> None:
        """Add a row to the file and to `rows`. It is on disk when this returns."""
        try:
            with self._path.open("ab") as file:
                file.write(self._lines([row.cells()]))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror or error}") from None
        self.rows.append(row)

    def _lines(self, rows: Iterable[Mapping[str, object]]) -> bytes:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [_escaped(row.get(name, "")) for name in self._columns] for row in rows
        )
        return text.getvalue().encode()


def _escaped(value: object) -> object:
    """Text on one line, which no spreadsheet takes for a formula."""
    if not isinstance(value, str):
        return value
    text = " ".join(value.splitlines())
    return "'" + text if text.startswith(_FORMULA_MARKS) else text


def _unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_MARKS) else cell


def _parse(text: str) -> Iterator[tuple[Row, dict[str, str]]]:
    """Each row, with the cells of any columns that the user added."""
    header = list[str]()
    delimiter = ","
    last = text.count("\n") + 1
    for number, line in _records(text):
        if found := _header(line):
            header, delimiter = found
        elif header and line.strip(' \t,;"') and not line.startswith(("#", "sep=")):
            try:
                cells = _without_clashes(_by_name(line, header, delimiter))
                added = {name: _unescaped(cell) for name, cell in cells.items() if name not in (*COLUMNS, "")}
                yield _row(cells), added
            except (ValueError, csv.Error) as error:
                looks_torn = isinstance(error, csv.Error | _TooShortError) or line.endswith(delimiter)
                # Only a last line with no line end can be torn.
                if number < last or not looks_torn:
                    raise InputError(f"line {number}: {error}") from None
                log.warning("Warning: the last row, on line %d, was cut short and is left out.", number)
    if not header:
        raise InputError(f"no line names the columns of a results file, which are {listed(REQUIRED)}")


def _records(text: str) -> Iterator[tuple[int, str]]:
    """Lines with their numbers. One with a line break in a quoted cell takes in the next few."""
    lines = text.split("\n")
    number = 0
    while number < len(lines):
        quotes = accumulate(line.count('"') for line in lines[number : number + _MOST_LINES_IN_A_ROW])
        length = next((length for length, count in enumerate(quotes, start=1) if not count % 2), 1)
        yield number + 1, " ".join(lines[number : number + length])
        number += length


def _header(line: str) -> tuple[list[str], str] | None:
    if "successes" not in line.lower() and "attempts" not in line.lower():
        return None
    for delimiter in ",;\t|":
        names = [
            name.strip(" '").lower().replace(" ", "_")
            for name in next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True))
        ]
        if len(set(names) & set(REQUIRED)) > len(REQUIRED) // 2:
            if missing := [name for name in REQUIRED if name not in names]:
                raise InputError(f"the header lacks {listed(missing)}")
            if repeated := [name for name in COLUMNS if names.count(name) > 1]:
                raise InputError(f"the header names {repeated[0]} twice")
            return names, delimiter
    return None


def _by_name(line: str, header: list[str], delimiter: str) -> dict[str, str]:
    cells = [
        cell.strip()
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
    ]
    if any(cells[len(header) :]) or any(
        name in (*REQUIRED, "format_version") for name in header[len(cells) :]
    ):
        kind = _TooShortError if len(cells) < len(header) else ValueError
        raise kind(f"it has {len(cells)} cells, and the header has {len(header)}")
    return dict(zip(header, cells, strict=False))


def _without_clashes(cells: dict[str, str]) -> dict[str, str]:
    """A column that a user added to a file of format 1 may have a name that is now ours."""
    if cells.get("format_version") != "1":
        return cells
    return {f"own_{name}" if name in format_1.NEW_COLUMNS else name: cell for name, cell in cells.items()}


def _row(cells: Mapping[str, str]) -> Row:
    # Not pydantic: numbers in a spreadsheet's dialects need our own parsing, and it would add to start-up time.
    if "format_version" in cells:
        check_format_version(_integer(cells, "format_version"), FORMAT_VERSION)
    text = {name: _unescaped(cells.get(name, "")) for name in _TEXT_COLUMNS + _TEXT_COLUMNS_OF_FORMAT_2}
    order = _integer(cells, "order")
    effort = _integer(cells, "effort")
    seed = _integer(cells, "seed")
    attempts = _integer(cells, "attempts")
    successes = _integer(cells, "successes")
    if successes > attempts:
        raise ValueError(f"{successes} successes in {attempts} attempts")
    if empty := [name for name in _TEXT_COLUMNS[:3] if not text[name]]:
        raise ValueError(f"{empty[0]} is empty")
    setting = Setting(
        order=order,
        formulation=text["formulation"],
        decompose=text["decompose"],
        sampler=text["sampler"],
        effort=effort,
        parameters=text["parameters"],
        phase=text["phase"],
        given=text["given"],
        device=text["device"],
        instance=text["instance"],
        checksum=text["checksum"],
        target=_energy(cells, "target"),
    )
    energy = _energy(cells, "energy")
    if setting.checksum and successes and energy is None:
        raise ValueError("energy is empty")
    return Row(
        setting=setting if setting.given else format_1.migrated(setting),
        seed=seed,
        attempts=attempts,
        successes=successes,
        seconds=_number(cells, "seconds"),
        setup_seconds=_number(cells, "setup_seconds") if cells.get("setup_seconds") else 0.0,
        billed_seconds=_number(cells, "billed_seconds") if cells.get("billed_seconds") else 0.0,
        error=text["error"],
        machine=text["machine"],
        energy=energy,
        tuned_on=text["tuned_on"],
    )


def _energy(cells: Mapping[str, str], name: str) -> float | None:
    cell = cells.get(name, "").replace("\N{MINUS SIGN}", "-")
    if not cell:
        return None
    size = _number({name: cell.removeprefix("-")}, name)
    return -size if cell.startswith("-") else size


def _number(cells: Mapping[str, str], name: str) -> float:
    text = re.sub(r"(?<=\d)[ '\xa0\u202f](?=\d{3})", "", cells[name])
    marks = re.findall("[.,]", text)
    if len(marks) > 1:  # all but a different last one group the thousands
        text = text.replace(marks[0], "")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise ValueError(f"{name} must be a number that is not negative, not {cells[name][:40]!r}")
    return value


def _integer(cells: Mapping[str, str], name: str) -> int:
    cell = cells[name]
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell):
        raise ValueError(f"{name} is {cell}, which could be thousands or decimals; save it with neither")
    if re.fullmatch(r"\d{1,30}|[1-9]\d{0,2}([.,]\d{3})+", cell):
        return int(re.sub(r"\D", "", cell))
    if not (value := _number(cells, name)).is_integer():
        raise ValueError(f"{name} must be a whole number, not {cell[:40]!r}")
    return int(value)
