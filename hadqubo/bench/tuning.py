"""Which rows a contender needs next, given those that it has. The file is the only state, so a run can resume."""

from collections.abc import Iterable, Mapping

from hadqubo.bench.attempts import RowToMeasure
from hadqubo.bench.contenders import Contender
from hadqubo.bench.rows import SCORING, TUNING, Row, Setting
from hadqubo.bench.spec import MAX_SEEDS, Grid
from hadqubo.bench.statistics import tts99

Done = Mapping[tuple[Setting, int], Row]

_TUNING_SEED = MAX_SEEDS + 1
_SWEEP_STEP = 4
_CALL_STEP = 2
_LARGEST_EFFORT = 2**24
_LONGEST_ATTEMPT = 2  # in rows' times
_REMOTE_CALLS = 10


class Tuner:
    """Climb a ladder of efforts, try the variants at the best one, then score the winner on other seeds."""

    def __init__(self, contender: Contender, grid: Grid) -> None:
        self._contender = contender
        self._grid = grid
        adapter = contender.adapter()
        is_whole = contender.method.attempts_are_reads
        self._step = _SWEEP_STEP if is_whole else _CALL_STEP
        self._efforts = list(grid.efforts)
        self._variants = contender.variants()
        if is_whole and "num_sweeps" not in adapter.dialect.options:
            self._efforts = [1]
        elif adapter.capabilities.is_billed:  # tuning would spend the budget
            self._efforts = self._efforts[-1:] or [_REMOTE_CALLS]
        if len(self._efforts) == 1:
            self._variants = []

    def missing(self, done: Done) -> list[RowToMeasure]:
        """Tasks that can all run now. None are left once the contender is scored, or has failed throughout."""
        best = self._task(self._contender, self._efforts[0]) if len(self._efforts) == 1 else None
        if best is None:
            rungs = [self._task(self._contender, effort) for effort in self._efforts] or self._ladder(done)
            if (waiting := _absent(rungs, done)) or not (best := _best(rungs, done)):
                return waiting
            rivals = [best, *(self._task(variant, best.effort) for variant in self._variants)]
            if waiting := _absent(rivals, done):
                return waiting
            best = _best(rivals, done) or best
        seeds = range(1, self._grid.seeds + 1)
        return _absent((self._task(best.contender, best.effort, SCORING, seed) for seed in seeds), done)

    def _ladder(self, done: Done) -> list[RowToMeasure]:
        """Up until the best is behind, or attempts are nearly sure, or too slow."""
        rungs = [self._task(self._contender, 1)]
        while (
            (row := done.get(key(rungs[-1].blank))) and not row.error and rungs[-1].effort < _LARGEST_EFFORT
        ):
            best = _best(rungs, done)
            is_past_best = best in rungs[:-2] or (best in rungs[:-1] and row.successes >= 0.9 * row.attempts)
            if (
                is_past_best
                or self._step * row.seconds / row.attempts > _LONGEST_ATTEMPT * self._grid.seconds
            ):
                break
            rungs.append(self._task(self._contender, rungs[-1].effort * self._step))
        return rungs

    def _task(
        self, contender: Contender, effort: int, phase: str = TUNING, seed: int = _TUNING_SEED
    ) -> RowToMeasure:
        return RowToMeasure(contender, effort, phase, seed, self._grid.seconds, self._grid.attempts)


def key(row: Row) -> tuple[Setting, int]:
    """What no two rows of a file share."""
    return row.setting, row.seed


def _absent(tasks: Iterable[RowToMeasure], done: Done) -> list[RowToMeasure]:
    return [task for task in tasks if key(task.blank) not in done]


def _best(tasks: Iterable[RowToMeasure], done: Done) -> RowToMeasure | None:
    """By the upper bound on TTS99, which a lucky success or two cannot win. With none, the greatest effort."""

    def score(task: RowToMeasure) -> tuple[float, int]:
        row = done[key(task.blank)]
        return tts99(row.successes, row.attempts, row.seconds).high, -task.effort

    return min((task for task in tasks if done[key(task.blank)].attempts), key=score, default=None)
