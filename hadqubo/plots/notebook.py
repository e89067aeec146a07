"""A result as a notebook shows it: its main facts, and its picture."""

import base64
from collections.abc import Iterator
from html import escape

from matplotlib.figure import Figure

from hadqubo.common.checks import duration
from hadqubo.matrix.writing import sign_rows
from hadqubo.plots.matrices import draw_matrix, search_picture
from hadqubo.plots.saving import rendered
from hadqubo.search.result import Result

_LARGEST_PICTURE = 2048


def result_html(result: Result) -> str:
    """A table, and under it the matrix. If the search kept its energies, those are drawn too."""
    rows = "".join(
        f'<tr><th style="text-align:right">{escape(name)}</th>'
        f'<td style="text-align:left;white-space:pre-wrap;overflow-wrap:anywhere">{escape(value)}</td></tr>'
        for name, value in _facts(result)
    )
    figure = _picture(result)
    if figure is None:
        return f"<table>{rows}</table>"
    picture = base64.b64encode(rendered(figure, "png")).decode()
    return f'<table>{rows}</table><img alt="Order {result.order}" src="data:image/png;base64,{picture}">'


def _facts(result: Result) -> Iterator[tuple[str, str]]:
    yield "order", f"{result.order}{', skew' * result.skew}{', symmetric' * result.symmetric}"
    yield "status", result.status + ", and checked exactly" * (result.status in ("found", "constructed"))
    if result.recipe:
        yield "recipe", str(result.recipe)
    elif result.sampler:
        yield "sampler", result.sampler
        yield "method", result.method
    if result.sampler:
        yield "search", duration(result.search_seconds) + f", seed {result.seed}" * result.replays
    if result.leap:
        caveat = " in a classical simulation, which does not predict hardware" * result.leap.get(
            "simulated", False
        )
        yield "billed", duration(result.leap["billed_seconds"]) + caveat
    if not result.recipe:
        yield from (
            (name, sign_rows(row.reshape(1, -1))[0]) for name, row in (result.sequences or {}).items()
        )


def _picture(result: Result) -> Figure | None:
    if result.order > _LARGEST_PICTURE:
        return None
    if result.energy_trace:
        return search_picture(result)
    if not result.solutions:
        return None
    figure = Figure((4.5, 4.5), layout="constrained")
    draw_matrix(figure.subplots(), result.solutions[0], "")
    return figure
