"""A report as one HTML page, with its charts inside it."""

import base64
from collections import defaultdict
from collections.abc import Iterable, Iterator
from html import escape

from matplotlib.figure import Figure

from hadqubo.bench import wording
from hadqubo.bench.summary import Line, Report, Series
from hadqubo.common.files import FilePath, whole_file
from hadqubo.plots.saving import rendered
from hadqubo.plots.times import TimeEstimate, time_chart

_HEAD = """<!doctype html>
<html lang=en><head>
<meta charset=utf-8><meta name=viewport content="width=device-width">
<title>Sampler benchmark</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 78rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% }
.small img { width: 37rem }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .55rem; text-align: left; border-bottom: 1px solid #ddd }
th { border-bottom: 2px solid #555 }
</style></head><body>
"""


def write_html(report: Report, path: FilePath) -> None:
    r"""Save a report as one page that needs no other file.

    The page has the table of results, and charts of time to solution against order and against effort.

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
    headings, rows = wording.table(report)
    body = [
        "<h1>Sampler benchmark</h1>",
        *(f"<p>{escape(note)}</p>" for note in wording.footnotes(report)),
        "<h2>Time against order</h2>",
        "<p>A triangle is a lower bound: no attempt succeeded.</p>",
        _image(by_order(report), "TTS99 against order"),
        "<h2>Results</h2><div class=wide><table>",
        _table_row("th", headings),
        *(_table_row("td", cells) for cells in rows),
        "</table></div><h2>Time against effort</h2>",
        "<p>From the tuning seeds, where there are any. A fair effort is at the bottom of its curve.</p>",
        "<div class=small>",
        *_by_effort(report),
        "</div>",
    ]
    return _HEAD + "\n".join(body) + "\n</body></html>\n"


def by_order(report: Report) -> Figure:
    """A chart of TTS99 against order, with a curve for each series and its growth rate in the legend."""
    growth = report.growth
    curves = {}
    for series, lines in report.curves.items():
        rate = f" (×{growth[series]:.3g} per 4 orders)" if growth[series] else ""
        curves[wording.label(report, series) + rate] = [
            TimeEstimate(line.setting.order, *line.tts99) for line in lines
        ]
    return time_chart(curves, "order", _styles(report, report.curves))


def _by_effort(report: Report) -> Iterator[str]:
    by_problem: dict[tuple[int, str, str], dict[Series, list[Line]]] = defaultdict(lambda: defaultdict(list))
    for line in report.lines:
        if line.attempts:
            by_problem[line.setting[:3]][line.series].append(line)
    for (order, formulation, decompose), by_series in by_problem.items():
        curves = {wording.label(report, series): _effort_curve(lines) for series, lines in by_series.items()}
        title = f"order {order}, {formulation}"
        unit = "sweeps in a read" if decompose == "none" else f"calls ({decompose})"
        figure = time_chart(curves, unit, _styles(report, by_series), title=title, logarithmic=True)
        yield _image(figure, f"TTS99 against effort at {title}")


def _effort_curve(lines: list[Line]) -> list[TimeEstimate]:
    """The longest run of efforts that differ in nothing else."""
    curves = defaultdict(list)
    for line in lines:
        curves[line.setting.phase, line.setting.parameters].append(
            TimeEstimate(line.setting.effort, *line.tts99)
        )
    return max(curves.values(), key=len)


def _styles(report: Report, shown: Iterable[Series]) -> list[int]:
    """A series looks the same in every chart."""
    every = list(dict.fromkeys(line.series for line in report.lines))
    return [every.index(series) for series in shown]


def _image(figure: Figure, description: str) -> str:
    data = base64.b64encode(rendered(figure, "svg")).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'


def _table_row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
