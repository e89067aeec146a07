"""Which rows a contender needs next, given those that it has. The file is the only state, so a run can resume."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from hadqubo.bench.attempts import RowToMeasure
from hadqubo.bench.contenders import Contender
from hadqubo.bench.rows import SCORING, TUNING, Row, Setting, lowest_energy
from hadqubo.bench.spec import MAX_SEEDS, Grid
from hadqubo.bench.statistics import tts99

Done = Mapping[tuple[Setting, int], Row]

_TUNING_SEED = MAX_SEEDS + 1
_SWEEP_STEP = 4
_CALL_STEP = 2
_LARGEST_EFFORT = 2**24
_LONGEST_ATTEMPT = 2  # in rows' times
_REMOTE_CALLS = 10
_MOST_TUNING_INSTANCES = 3


class _Trial(NamedTuple):
    """An effort, and the knobs and parameters that differ from the contender's."""

    effort: int
    changes: Mapping[str, Any]


class Tuner:
    """Climb a ladder of efforts, try one knob after another at the best, then score the winner on other seeds.

    It reads only its own tuning rows, so no later row, such as a rival's lower energy, changes its choice.

    Args:
        tuned: One sampler, on each problem or instance that it is tuned on.
        scored: The same, on those that it is scored on.
        grid: The efforts, seeds and times.
    """

    def __init__(self, tuned: Sequence[Contender], scored: Sequence[Contender], grid: Grid) -> None:
        self._tuned = tuned
        self._scored = scored
        self._grid = grid
        adapter = tuned[0].adapter()
        is_whole = tuned[0].method.attempts_are_reads
        self.is_billed = adapter.capabilities.is_billed
        self._step = _SWEEP_STEP if is_whole else _CALL_STEP
        self._efforts = list(grid.efforts)
        self._choices = min((each.to_try() for each in (*tuned, *scored)), key=_count)
        if is_whole and "num_sweeps" not in adapter.dialect.options:
            self._efforts = [1]
        elif self.is_billed:  # tuning would spend the budget
            self._efforts = self._efforts[-1:] or [_REMOTE_CALLS]
        if len(grid.efforts) == 1:
            self._choices = {}

    def missing(self, done: Done) -> list[RowToMeasure]:
        """Tasks that can all run now. None are left once the contender is scored, or has failed throughout."""
        trials = [_Trial(effort, {}) for effort in self._efforts] or self._ladder(done)
        if len(self._efforts) == 1 and not self._choices:
            return self._unscored(trials[0], "", done)
        knobs = list(self._choices)
        efforts_tried = set()
        while True:
            if (waiting := self._untried(trials, done)) or not (best := self._best(trials, done)):
                return waiting
            if knobs:
                trials = [best, *self._turned(best, knobs.pop(0))]
            elif best.effort not in efforts_tried:
                efforts_tried.add(best.effort)
                trials = [best, *self._between_rungs(best, done)]
            else:
                break
        return self._unscored(
            best, ", ".join(each.instance.name for each in self._tuned if each.instance), done
        )

    def _ladder(self, done: Done) -> list[_Trial]:
        """Up until the best is behind, or attempts are nearly sure, or too slow."""
        rungs = [_Trial(1, {})]
        while not self._untried(rungs[-1:], done) and self._has_time_for(self._step, rungs[-1], done):
            best = self._best(rungs, done)
            is_sure = all(row.successes >= 0.9 * row.attempts for row in self._judged(rungs, done)[-1])
            if best in rungs[:-2] or (best in rungs[:-1] and is_sure):
                break
            rungs.append(_Trial(rungs[-1].effort * self._step, {}))
        return rungs

    def _has_time_for(self, factor: int, trial: _Trial, done: Done) -> bool:
        most = _LONGEST_ATTEMPT * self._grid.seconds
        return trial.effort < _LARGEST_EFFORT and all(
            not row.error and factor * row.seconds <= most * row.attempts for row in self._rows(trial, done)
        )

    def _turned(self, best: _Trial, knob: str) -> list[_Trial]:
        return [_Trial(best.effort, {**best.changes, knob: value}) for value in self._choices[knob]]

    def _between_rungs(self, best: _Trial, done: Done) -> list[_Trial]:
        """The knobs may have moved the best effort, and a ladder of sweeps is coarse."""
        if self._efforts or self._step == _CALL_STEP:
            return []
        efforts = [best.effort // 2, 2 * best.effort * self._has_time_for(2, best, done)]
        return [_Trial(effort, best.changes) for effort in efforts if effort]

    def _best(self, trials: Sequence[_Trial], done: Done) -> _Trial | None:
        """The one that solves most, and then by the upper bounds on TTS99, which a lucky success cannot win.

        Where none succeeds, the lowest energies decide, and then the greatest effort.
        """
        scores = {}
        for number, rows in enumerate(self._judged(trials, done)):
            if all(row.attempts for row in rows):
                times = [
                    tts99(row.successes, row.attempts, row.seconds).high for row in rows if row.successes
                ]
                log_time = sum(math.log(max(time, 1e-12)) for time in times)
                energy = sum(row.energy or 0 for row in rows)
                scores[number] = (-len(times), log_time, energy, -trials[number].effort)
        return trials[min(scores, key=scores.__getitem__)] if scores else None

    def _judged(self, trials: Sequence[_Trial], done: Done) -> list[list[Row]]:
        """Each trial's rows. On an instance with no target, the lowest energy among them stands in."""
        by_trial = [self._rows(trial, done) for trial in trials]
        lowest = [lowest_energy(rows) for rows in zip(*by_trial, strict=True)]
        return [list(map(Row.judged_by, rows, lowest)) for rows in by_trial]

    def _rows(self, trial: _Trial, done: Done) -> list[Row]:
        return [done[key(self._task(each, trial).blank)] for each in self._tuned]

    def _untried(self, trials: Iterable[_Trial], done: Done) -> list[RowToMeasure]:
        return _absent((self._task(each, trial) for trial in trials for each in self._tuned), done)

    def _unscored(self, trial: _Trial, tuned_on: str, done: Done) -> list[RowToMeasure]:
        seeds = range(1, self._grid.seeds + 1)
        tasks = (self._task(each, trial, SCORING, seed, tuned_on) for each in self._scored for seed in seeds)
        return _absent(tasks, done)

    def _task(
        self,
        contender: Contender,
        trial: _Trial,
        phase: str = TUNING,
        seed: int = _TUNING_SEED,
        tuned_on: str = "",
    ) -> RowToMeasure:
        varied = contender.varied(trial.changes) if trial.changes else contender
        return RowToMeasure(
            varied, trial.effort, phase, seed, self._grid.seconds, self._grid.attempts, tuned_on
        )


def tuners_for(grid: Grid) -> list[Tuner]:
    """One for each contender on a problem. Instances are dealt into two halves, each tuned for on the other."""
    tuners = []
    on_instances: dict[str, list[Contender]] = {}
    for contender in grid.contenders():
        if contender.instance:
            on_instances.setdefault(contender.name, []).append(contender)
        else:
            tuners.append(Tuner([contender], [contender], grid))
    for contenders in on_instances.values():
        halves = contenders[::2], contenders[1::2]
        for scored, others in (halves, halves[::-1]):
            if scored:
                tuners.append(Tuner((others or scored)[:_MOST_TUNING_INSTANCES], scored, grid))
    return tuners


def key(row: Row) -> tuple[Setting, int]:
    """What no two rows of a file share."""
    return row.setting, row.seed


def _absent(tasks: Iterable[RowToMeasure], done: Done) -> list[RowToMeasure]:
    return [task for task in tasks if key(task.blank) not in done]


def _count(choices: Mapping[str, Sequence[float]]) -> int:
    """The smallest instance has the fewest, and they suit all."""
    return sum(map(len, choices.values()))
