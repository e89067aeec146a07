"""A report's charts. Each panel holds one class of rows, and a sampler looks the same in all."""

from collections.abc import Iterable

from matplotlib.figure import Figure

from hadqubo.bench import wording
from hadqubo.bench.summary import Line, Report, grouped, rank
from hadqubo.common.files import FilePath
from hadqubo.plots.saving import save
from hadqubo.plots.times import Curve, Panel, TimeEstimate, time_chart

_MOST_PANELS = 60


def write_plot(report: Report, path: FilePath) -> None:
    """Save the chart of times to solution, against order or by instance, with a panel for each class of rows.

    Args:
        report: As `run` or `report` returns it.
        path: A name that ends in ``.png``, ``.svg`` or ``.pdf``.

    Raises:
        InputError: The name has another ending, or the file cannot be written.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     write_plot(Report([], None), f"{folder}/bench.svg")
    """
    save(overview(report), path)


def overview(report: Report) -> Figure:
    """TTS99 at each order, and on each instance."""
    panels = []
    for trends in grouped(report.trends, lambda trend: (trend.series[1:], trend.given)).values():
        contest = trends[0].lines[0].contest
        curves = [_curve(report, ((line.setting.order, line) for line in each.lines)) for each in trends]
        orders = sorted({line.setting.order for trend in trends for line in trend.lines})
        title = f"{contest.formulation}: {wording.route(contest)}" + wording.on_machine(
            report, contest.machine
        )
        panels.append(Panel(title, "order", curves, {order: str(order) for order in orders}))
    on_instances = [line for line in report.scored if line.setting.instance and line.is_scored]
    for machine, lines in grouped(on_instances, lambda line: line.machine).items():
        contests = sorted({line.contest for line in lines})
        curves = []
        for own in grouped(lines, lambda line: line.setting.sampler).values():
            best = [min(each, key=rank) for each in grouped(own, lambda line: line.contest).values()]
            curves.append(_curve(report, ((contests.index(line.contest), line) for line in best)))
        names = {place: wording.instance_name(report, each) for place, each in enumerate(contests)}
        title = "Time to reach the target" + wording.on_machine(report, machine)
        panels.append(Panel(title, "", curves, names, is_joined=False))
    return time_chart(panels[:_MOST_PANELS], shares_times=True)


def by_effort(report: Report) -> Figure:
    """TTS99 against effort, for each class of rows."""
    panels = []
    measured = grouped((line for line in report.lines if line.attempts), lambda line: line.contest)
    for contest in sorted(measured):
        curves = []
        for own in grouped(measured[contest], lambda line: line.setting.sampler).values():
            alike = grouped(own, lambda line: (line.setting.phase, line.setting.parameters))
            curves.append(
                _curve(report, ((line.setting.effort, line) for line in max(alike.values(), key=len)))
            )
        title = f"order {contest.order}: {wording.route(contest)}"
        title = wording.instance_name(report, contest) if contest.instance else title
        unit = "sweeps in a read" if contest.decompose == "none" else "calls"
        panels.append(Panel(title + wording.on_machine(report, contest.machine), unit, curves))
    return time_chart(panels[:_MOST_PANELS])


def _curve(report: Report, points: Iterable[tuple[int, Line]]) -> Curve:
    lines = dict(points)
    setting = next(iter(lines.values())).setting
    samplers = sorted({line.setting.sampler for line in report.lines})
    estimates = [TimeEstimate(x, *lines[x].tts99) for x in sorted(lines)]
    return Curve(wording.sampler_name(setting), samplers.index(setting.sampler), estimates)
