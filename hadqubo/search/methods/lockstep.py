"""Independent walks that share each call, one on each tile of a chip."""

from collections.abc import Generator, Iterator, Sequence
from itertools import chain
from typing import Any, TypeAlias

from hadqubo.search.methods.steps import Step
from hadqubo.search.sampling.adapter import Query
from hadqubo.search.sampling.seeded import SeededSampler

Walk: TypeAlias = Generator[Query | Step, Any, None]
"""An endless walk. It yields a `Query` to be sent that model's samples, and a `Step` to report on them."""


def in_lockstep(walks: Sequence[Walk], sampler: SeededSampler) -> Iterator[Step]:
    """Answer all the walks' queries in one call, and report their steps as one before making the next call."""
    waiting: list[Any] = [next(walk) for walk in walks]
    while True:
        if steps := [each for each in waiting if isinstance(each, Step)]:
            yield _merged(steps)
            waiting = [
                next(walk) if isinstance(each, Step) else each
                for walk, each in zip(walks, waiting, strict=True)
            ]
        else:
            answers = sampler.sample_many(waiting)
            waiting = [walk.send(answer) for walk, answer in zip(walks, answers, strict=True)]


def _merged(steps: Sequence[Step]) -> Step:
    energy = min((step.energy for step in steps if step.energy is not None), default=None)
    return Step(steps[0].effort, energy, chain.from_iterable(step.claims for step in steps))
