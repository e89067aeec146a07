"""Wide matrices as R, pandas, MATLAB and Octave print them: in panels of columns, each under a heading."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from hadqubo.matrix.reading.cells import value_of
from hadqubo.matrix.reading.grid import grid_tables
from hadqubo.matrix.reading.limits import SizeTally
from hadqubo.matrix.reading.rows import Row, stack
from hadqubo.matrix.reading.spans import Span
from hadqubo.matrix.reading.table import Table
from hadqubo.matrix.reading.titles import check_outside, is_row

_RANGE = re.compile(r"\s*+Columns? ([0-9]{1,4})(?: (?:through|and|to) ([0-9]{1,4}))?:?\s*+")
_LEFT_OUT = re.compile(r"reached .{0,30}max\.print|[⋮⋱]")
_LINES_SNIFFED = 200


@dataclass(slots=True)
class _Panel:
    heading: Span
    names: list[str]
    is_labelled: bool
    lines: list[Span]

    @property
    def labels(self) -> list[str]:
        return [line.text.split(None, 1)[0] if self.is_labelled else "" for line in self.lines]

    @property
    def is_unfinished(self) -> bool:
        """Whether a heading that is only printed over a wrapped matrix says that more is to come."""
        if self.is_labelled:
            return self.heading.text.rstrip().endswith("\\")
        return 1 < len(self.lines[0].text.split()) == len(self.names) < len(self.lines)

    @property
    def first_column(self) -> int | None:
        """Counted from 1, where the heading says it."""
        number = re.fullmatch(r"\[,([0-9]{1,9})\]", self.names[0])
        return int(number[1]) if number else None


def wrapped_tables(text: Span, *, partial: bool) -> list[Table] | None:
    """The matrices in a text in which some are wrapped, or None if none is."""
    source = text.source
    if (not source.isascii() or "x" in source) and (gap := _LEFT_OUT.search(source)):
        raise text.error("entries were left out in printing; save the whole matrix", gap.start())
    if not any(map(_panel_at, pairwise(islice(_filled(text), _LINES_SNIFFED)))):
        return None
    matrices = _matrices(_panels(text))
    tables = []
    tally = SizeTally()
    end = 0
    for panels in (each for each in matrices if len(each) > 1 or each[0].is_unfinished):
        tables += grid_tables(text.part(end, panels[0].heading.start), partial=partial)
        tables.append(_side_by_side(panels, tally))
        end = panels[-1].lines[-1].end
    return tables + grid_tables(text.part(end, text.end), partial=partial) if tables else None


def _filled(text: Span) -> Iterator[Span]:
    return filter(lambda line: line.text.strip(), text.lines())


def _panel_at(lines: tuple[Span, Span]) -> _Panel | None:
    """The panel, still without rows, whose heading is the first of two lines."""
    heading, below = lines
    if columns := _RANGE.fullmatch(heading.text):
        numbers = range(int(columns[1]), int(columns[2] or columns[1]) + 1)
        return _Panel(heading, [f"[,{number}]" for number in numbers], False, []) if numbers else None
    if not heading.text.startswith(("  ", "[,")) or len(set(words := heading.text.split(None, 4))) < len(
        words
    ):
        return None
    names = heading.text.rstrip("\\ ").split()
    return _Panel(heading, names, True, []) if 0 < len(names) == len(below.text.split()) - 1 else None


def _panels(text: Span) -> list[_Panel]:
    panels = []
    panel = None
    for line, below in pairwise([*_filled(text), text.part(text.end, text.end)]):
        words = line.text.split()
        if following := _panel_at((line, below)):
            panels.append(panel := following)
        elif panel and (not panel.lines or line.start == panel.lines[-1].end + 1):
            is_like = len(words) == len(panel.names) + panel.is_labelled
            if (is_like and value_of(words[-1]) is not None) or not panel.lines or is_row(Row(line)):
                panel.lines.append(line)
    return [panel for panel in panels if panel.lines]


def _matrices(panels: list[_Panel]) -> list[list[_Panel]]:
    """A panel carries on a matrix if its numbers say so, or else if it has new names over the same labels."""
    matrices = list[list[_Panel]]()
    names = set[str]()
    for panel in panels:
        if (first := panel.first_column) is not None:
            carries_on = first > 1
            if carries_on and first != len(names) + 1:
                raise panel.heading.error(f"expected column {len(names) + 1} here, not column {first}")
        else:
            above = matrices[-1][0] if matrices else panel
            is_open = 0 < len(names) < len(above.lines) and names.isdisjoint(panel.names)
            carries_on = is_open and above.labels[0] == panel.labels[0]
        if not carries_on:
            matrices.append([])
            names.clear()
        matrices[-1].append(panel)
        names.update(panel.names)
    return matrices


def _side_by_side(panels: list[_Panel], tally: SizeTally) -> Table:
    tables = []
    for panel in panels:
        tally.add(len(panel.lines), len(panel.names))
        rows = [
            Row(line.part(line.text.index(label) + len(label), len(line.text)))
            for line, label in zip(panel.lines, panel.labels, strict=True)
        ]
        tables.append(stack(rows))
        if tables[-1].values.shape[1] != len(panel.names):
            raise panel.heading.error(f"the rows below do not have the {len(panel.names)} columns named here")
        if panel.labels != panels[0].labels:
            raise panel.heading.error("the rows below are not the same rows as under the first columns")
    for above, below in pairwise(panels):
        check_outside(Span(above.heading.source, above.lines[-1].end, below.heading.start))
    origins = [(table, column) for table in tables for column in range(table.values.shape[1])]
    if panels[-1].is_unfinished and (panels[-1].is_labelled or len(panels) == 1):
        raise panels[-1].heading.error("more columns should follow; the file may have been cut short")
    values = np.hstack([table.values for table in tables])
    return Table(values, lambda row, column: origins[column][0].locate(row, origins[column][1]))
