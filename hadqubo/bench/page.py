"""A report as one HTML page, with its charts inside it."""

import base64
from collections.abc import Iterable, Iterator
from html import escape

from matplotlib.figure import Figure

from hadqubo.bench.figures import by_effort, overview
from hadqubo.bench.sections import Table, footnotes, sections
from hadqubo.bench.summary import Report
from hadqubo.common.files import FilePath, whole_file
from hadqubo.plots.saving import rendered

_HEAD = """<!doctype html>
<html lang=en><head>
<meta charset=utf-8><meta name=viewport content="width=device-width">
<title>Sampler benchmark</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff }
body { max-width: 66rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin: 2.2rem 0 .3rem }
h3 { margin: 1.4rem 0 .3rem; font-size: 1rem }
p { margin: .3rem 0; color: #555 }
img { max-width: 100% }
.wide { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .9rem .25rem 0; text-align: left; border-bottom: 1px solid #ddd; vertical-align: top }
th { border-bottom: 1px solid #555; color: #555; font-weight: 500; white-space: nowrap }
td { min-width: 6rem }
td:nth-child(n+4) { min-width: 10rem }
td:last-child { width: 32%; color: #666; font-size: 13px }
</style></head><body>
"""


def write_html(report: Report, path: FilePath) -> None:
    r"""Save a report as one page that needs no other file.

    The page has the tables of results, and charts of time to solution against order and against effort.

    Args:
        report: As `run` or `report` returns it.
        path: The file, which is written whole or not at all.

    Raises:
        InputError: The file cannot be written.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from hadqubo import bench
    >>> header = "order,formulation,decompose,sampler,effort,seed,attempts,successes,seconds"
    >>> with TemporaryDirectory() as folder:
    ...     results = Path(folder, "bench.csv")
    ...     _ = results.write_text(header + "\n12,williamson,none,neal,100,1,100,50,100")
    ...     write_html(bench.report(results), Path(folder, "bench.html"))
    """
    content = _page(report).encode()
    with whole_file(path) as file:
        file.write(content)


def _page(report: Report) -> str:
    terms, *machines = footnotes(report)
    body = ["<h1>Sampler benchmark</h1>", _paragraph(terms), _image(overview(report), "Times to solution")]
    for section in sections(report):
        body += [f"<h2>{escape(section.title)}</h2>", _paragraph(section.explanation)]
        body += [part for table in section.tables for part in _table(table)]
    body += [
        "<h2>Time against effort</h2>",
        _paragraph(
            "From the tuning seeds, where there are any. A fair effort is at the bottom of its curve."
        ),
        _image(by_effort(report), "TTS99 against effort"),
        *map(_paragraph, machines),
    ]
    return _HEAD + "\n".join(body) + "\n</body></html>\n"


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _table(table: Table) -> Iterator[str]:
    yield f"<h3>{escape(table.title)}</h3><div class=wide><table>"
    yield _table_row("th", [*table.headings, ""])
    yield from (_table_row("td", [*cells, note]) for cells, note in table.entries)
    yield "</table></div>"


def _image(figure: Figure, description: str) -> str:
    data = base64.b64encode(rendered(figure, "svg")).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'


def _table_row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
