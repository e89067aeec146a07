"""Text as lines, words and cells."""

import csv
import math
import re
from contextlib import suppress
from typing import NamedTuple

from hadqubo.common.errors import InputError
from hadqubo.model.files.sample_names import respellings
from hadqubo.model.files.sample_values import number_in

_WORD = re.compile(r"""[^\s,;:="']+""")
_CELL_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")


class Line(NamedTuple):
    """A line that is not blank, with its number in the file."""

    number: int
    text: str
    words: list[str]

    @property
    def place(self) -> str:
        return f"line {self.number}"

    @property
    def is_comment(self) -> bool:
        text = self.text.lstrip()
        return text.startswith("#") and not _CELL_ERROR.match(text)


def numbered_lines(text: str) -> list[Line]:
    """The lines that hold a word."""
    lines = (Line(number, line, _WORD.findall(line)) for number, line in enumerate(text.split("\n"), 1))
    return [line for line in lines if line.words]


def respelled(text: str, labels: list[str]) -> str:
    """The text with the model's own spelling of any label that is there only in another case."""
    spelling = respellings(_WORD.findall(text), labels)
    return _WORD.sub(lambda word: spelling.get(word[0], word[0]), text) if spelling else text


def with_whole_records(text: str, num_spins: int) -> str:
    """The text with each CSV record on the line where it starts, though a quoted cell may hold line breaks.

    Lines that would each be a sample stay apart, so that a stray quotation mark cannot swallow one.
    """
    if '"' not in text:
        return text
    lines = text.split("\n")
    reader = csv.reader(lines.copy(), delimiter=max(",;\t", key=text.count), skipinitialspace=True)
    start = 0
    with suppress(csv.Error):  # whatever reads the line will name it
        for _ in reader:
            parts = lines[start : reader.line_num]
            if len(parts) > 1 and (record := " ".join(parts)).count('"') % 2 == 0:
                counts = [sum(map(is_value, _WORD.findall(part))) for part in parts]
                if sum(count >= num_spins for count in counts) <= 1:
                    lines[start : reader.line_num] = [record] + [""] * (len(parts) - 1)
            start = reader.line_num
    return "\n".join(lines)


def is_value(word: str) -> bool:
    """Whether the word is a number, a sign or a truth value."""
    return not math.isnan(number_in(word))


def is_numbered(line: Line) -> bool:
    """Whether the line is a variable's number and a value."""
    return len(line.words) == 2 and line.words[0].isdecimal() and is_value(line.words[1])


def delimiter_of(text: str) -> str | None:
    """What parts the cells of a line; None for spaces."""
    return next((mark for mark in ";\t," if mark in text.strip()), None)


def cells_of(text: str, delimiter: str | None) -> list[str]:
    """The cells of a line, without their quotation marks."""
    if delimiter is None:
        return [cell.strip("\"'") for cell in text.split()]
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"not valid CSV ({error})") from None
    return [cell.strip().strip("'") for cell in cells]


def trimmed(cells: list[str], least: int = 0) -> list[str]:
    """Spreadsheets pad rows with empty cells."""
    while len(cells) > least and not cells[-1]:
        cells.pop()
    return cells
