"""A report as small tables, for the terminal and the page. Each ranks like with like, or says that it does not."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from hadqubo.bench import wording
from hadqubo.bench.rows import TUNING
from hadqubo.bench.statistics import geometric_mean
from hadqubo.bench.summary import Contest, Line, Report, grouped, rank, time_ratio

_SLOWER = "time ÷ fastest"


class Entry(NamedTuple):
    """A line of a table, with a remark to go beside or beneath it."""

    cells: list[str]
    note: str = ""


class Table(NamedTuple):
    """Entries under a title and headings."""

    title: str
    headings: list[str]
    entries: list[Entry]


class Section(NamedTuple):
    """Tables of one kind, with a sentence or two on how to read them."""

    title: str
    explanation: str
    tables: list[Table]


def sections(report: Report) -> list[Section]:
    """Those that have something to show."""
    contests = report.contests
    rankings = {contest: _ranking(report, contest, lines) for contest, lines in contests.items()}
    every = [
        Section(
            "Samplers, like with like",
            "In each table, all were given the same thing by the same method, up to a tuned penalty.",
            [table for contest, table in rankings.items() if not contest.instance],
        ),
        Section(
            "Samplers on your instances",
            "A read succeeds if it reaches the target. Scoring uses other seeds than tuning.",
            [*(table for contest, table in rankings.items() if contest.instance), *_over_instances(report)],
        ),
        Section(
            "Comparison of routes",
            "The fastest sampler of each table. These ratios measure the route, and not the sampler.",
            list(_routes(report)),
        ),
        Section(
            "Growth",
            "The factor on TTS99 per 4 orders, from three solved orders or more.",
            list(_growth(report)),
        ),
    ]
    return [section for section in every if section.tables]


def footnotes(report: Report) -> list[str]:
    """The terms, and the machines."""
    terms = (
        "TTS99 is the time to succeed with probability 0.99, and brackets hold 95% intervals. "
        "With no success there is only a bound. Effort is sweeps in a read, or calls in a decomposition."
    )
    machines = enumerate(wording.machines(report), start=1)
    return [terms, *(f"Machine {number}: {name}" for number, name in machines if name)]


def _ranking(report: Report, contest: Contest, lines: list[Line]) -> Table:
    headings = ["sampler", "effort", "successes", "TTS99"]
    has_baseline = any(line.setting.sampler == report.baseline and line.is_scored for line in lines)
    if len(lines) > 1:
        headings.append(f"speed-up over {report.baseline}" if has_baseline else _SLOWER)
    entries = []
    for line in lines:
        cells = [
            line.setting.sampler,
            f"{line.setting.effort:,}",
            f"{line.successes:,}/{line.attempts:,}",
            wording.time_interval(line.tts99),
            wording.ratio_interval(line.speedup) if has_baseline else _slower(line, lines[0]),
        ]
        entries.append(Entry(cells[: len(headings)], "; ".join(_notes(line))))
    return Table(
        _title(report, contest, lines[0]) + wording.on_machine(report, contest.machine), headings, entries
    )


def _slower(line: Line, fastest: Line) -> str:
    is_known = line.is_scored and fastest.successes
    return wording.ratio_interval(time_ratio(line, fastest)) if is_known else "-"


def _title(report: Report, contest: Contest, line: Line) -> str:
    if not contest.instance:
        return f"Order {contest.order}, {contest.formulation}: {wording.route(contest)}"
    name = wording.instance_name(report, contest)
    if line.setting.target is not None:
        return f"{name}: the target is {wording.objective(line.setting, line.setting.target)}"
    if line.lowest_known is None:
        return name
    best = wording.objective(line.setting, line.lowest_known)
    return f"{name}: no target was given, so it is the best that any sampler found, {best}"


def _notes(line: Line) -> Iterator[str]:
    setting = line.setting
    if setting.device:
        yield f"a {setting.device}, which does not predict hardware"
    if line.energy is not None:
        yield f"best {wording.objective(setting, line.energy)}"
    if setting.parameters:
        yield wording.parameters(setting)
    if line.tuned_on:
        yield "tuned on this instance" if line.tuned_on == setting.instance else f"tuned on {line.tuned_on}"
    if line.error:
        yield f"failed: {line.error}"
    elif setting.phase == TUNING:
        yield "not scored"
    if line.is_at_edge:
        yield "greatest effort tried"
    if line.billed_seconds:
        yield f"{wording.duration(line.billed_seconds)} {'would be billed' if setting.device else 'billed'}"


def _over_instances(report: Report) -> Iterator[Table]:
    scored = [line for line in report.scored if line.setting.instance and line.is_scored]
    for machine, lines in grouped(scored, lambda line: line.machine).items():
        if (count := len({line.contest for line in lines})) < 2:
            continue
        entries = []
        for sampler, own in grouped(lines, lambda line: line.setting.sampler).items():
            best = [min(each, key=rank) for each in grouped(own, lambda line: line.contest).values()]
            ratios = [line.speedup for line in best if 0 < line.speedup.value < math.inf]
            cells = [sampler, f"{sum(bool(line.successes) for line in best)}/{len(best)}"]
            if len(ratios) < 2 or sampler == report.baseline:
                entries.append(Entry([*cells, "1" if sampler == report.baseline else "-"]))
            else:
                mean = wording.ratio_interval(geometric_mean(ratios))
                entries.append(
                    Entry([*cells, mean], f"geometric mean over the {len(ratios)} that both solved")
                )
        title = f"Over all {count} instances" + wording.on_machine(report, machine)
        yield Table(title, ["sampler", "solved", f"speed-up over {report.baseline or 'a baseline'}"], entries)


def _routes(report: Report) -> Iterator[Table]:
    winners = [
        lines[0] for each, lines in report.contests.items() if lines[0].is_scored and not each.instance
    ]
    for (order, machine), lines in grouped(winners, lambda line: (line.setting.order, line.machine)).items():
        if len(lines) < 2:
            continue
        lines.sort(key=rank)
        is_mixed = len({line.setting.formulation for line in lines}) > 1
        entries = [
            Entry(
                [wording.route(line.contest), wording.time_interval(line.tts99), _slower(line, lines[0])],
                f"by {wording.sampler_name(line.setting)}" + f" on {line.setting.formulation}" * is_mixed,
            )
            for line in lines
        ]
        yield Table(
            f"Order {order}" + wording.on_machine(report, machine), ["route", "TTS99", _SLOWER], entries
        )


def _growth(report: Report) -> Iterator[Table]:
    rated = [(trend, rate) for trend in report.trends if (rate := trend.growth)]
    for trends in grouped(rated, lambda each: (each[0].series[1:], each[0].given)).values():
        contest = trends[0][0].lines[0].contest
        entries = []
        for trend, rate in trends:
            orders = ", ".join(str(line.setting.order) for line in trend.lines if line.successes)
            name = wording.sampler_name(trend.lines[0].setting)
            entries.append(Entry([name, wording.ratio_interval(rate), orders]))
        title = f"{contest.formulation}: {wording.route(contest)}" + wording.on_machine(
            report, contest.machine
        )
        yield Table(title, ["sampler", "factor", "orders"], entries)
