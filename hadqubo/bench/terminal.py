"""A report as text of 80 columns."""

import textwrap
from collections.abc import Iterator, Sequence

from hadqubo.bench.sections import Entry, Table, footnotes, sections
from hadqubo.bench.summary import Report
from hadqubo.bench.wording import GLUE

WIDTH = 80

_GAP = "  "
_INDENT = "    "


def as_text(report: Report) -> str:
    """The whole report. No line is wider than `WIDTH`, and none breaks inside an interval."""
    lines = []
    for section in sections(report):
        lines += [section.title, "=" * len(section.title), *_wrapped(section.explanation), ""]
        for table in section.tables:
            lines += [*_wrapped(table.title), *_table(table), ""]
    for note in footnotes(report):
        lines += _wrapped(note)
    return "\n".join(lines).replace(GLUE, " ")


def _table(table: Table) -> Iterator[str]:
    """A name that is too long gets a line of its own. If that is not enough, the last column joins the notes."""
    headings = [_printable(heading) for heading in table.headings]
    entries = [Entry([_printable(cell) for cell in cells], note) for cells, note in table.entries]
    widths = [
        max(map(len, column)) for column in zip(headings, *(cells for cells, _ in entries), strict=True)
    ]
    while (room := WIDTH - sum(len(_GAP) + width for width in widths[1:]) - len(_GAP)) < len(headings[0]):
        heading = headings.pop()
        widths.pop()
        entries = [
            Entry(cells[:-1], f"{heading} {cells[-1]}; {note}".rstrip("; ")) for cells, note in entries
        ]
    widths[0] = max(
        len(name) for name in (headings[0], *(cells[0] for cells, _ in entries)) if len(name) <= room
    )
    for (name, *cells), note in (Entry(headings), *entries):
        if len(name) > room:
            yield from _wrapped(name, _GAP)
        yield _aligned([name if len(name) <= room else "", *cells], widths)
        yield from _wrapped(note, _INDENT)


def _aligned(cells: Sequence[str], widths: Sequence[int]) -> str:
    return "".join(_GAP + cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        _printable(text), WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() or each == GLUE else ascii(each)[1:-1] for each in text)
