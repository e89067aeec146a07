"""Repeating the experiments of A. B. Suksmono's paper (arXiv:1606.03815) over many seeds."""

import csv
import io
import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hadqubo.common.checks import whole_number
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_writable, whole_file
from hadqubo.formulations.registry import formulate
from hadqubo.matrix.check import is_hadamard
from hadqubo.matrix.spin_vectors import matrix_energy, random_quasi_hadamard
from hadqubo.plots import paper_figures
from hadqubo.plots.saving import save
from hadqubo.samplers.pair_exchange.sampler import PairExchangeSampler
from hadqubo.samplers.schedules import paper_threshold
from hadqubo.search.request import Request
from hadqubo.search.running.run import run

PUBLISHED = {
    4: (9, 16_000),
    8: (4_637, 64_000),
    12: (69_900, 144_000),
    16: (1_551_886, 2_560_000),
    20: (29_548_458, 40_000_000),
}
"""Table 1 of the paper: NIter and MaxIter by order."""

_SHOWN_ORDER = 12


class Experiment(NamedTuple):
    """The iterations of the runs that succeeded, at one order."""

    order: int
    seeds: int
    algorithm_1: list[int]
    tuned: list[int]

    def cells(self) -> dict[str, int | None]:
        published, most = PUBLISHED[self.order]
        row: dict[str, int | None] = {
            "order": self.order,
            "max_iter": most,
            "paper_iterations": published,
            "seeds": self.seeds,
        }
        for name, counts in (("algorithm_1", self.algorithm_1), ("tuned", self.tuned)):
            row[f"{name}_solved"] = len(counts)
            row[f"{name}_median"] = round(statistics.median(counts)) if counts else None
            row |= {f"{name}_least": min(counts, default=None), f"{name}_most": max(counts, default=None)}
        return row


def reproduce(
    folder: FilePath,
    seeds: int = 30,
    orders: Sequence[int] = tuple(PUBLISHED),
    progress: Callable[[str], None] = lambda _: None,
) -> list[Experiment]:
    """Write table-1.csv and figure-1.png to figure-7.png in `folder`."""
    whole_number("the number of seeds", seeds, most=100_000)
    if others := [order for order in orders if order not in PUBLISHED]:
        raise InputError(f"the paper has no order {others[0]}; choose from {', '.join(map(str, PUBLISHED))}")
    orders = sorted(set(orders))
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror or error}") from None
    check_writable(folder / "table-1.csv")
    experiments = [_experiment(order, seeds, progress) for order in orders]
    rows = [experiment.cells() for experiment in experiments]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([list(rows[0]), *(row.values() for row in rows)])
    with whole_file(folder / "table-1.csv") as file:
        file.write(text.getvalue().encode())
    for number, figure in enumerate(_figures(experiments), start=1):
        progress(f"drawing figure {number}")
        save(figure, folder / f"figure-{number}.png")
    return experiments


def _experiment(order: int, seeds: int, progress: Callable[[str], None]) -> Experiment:
    problem = formulate(order, normalize=False)
    experiment = Experiment(order, seeds, [], [])
    for seed in range(1, seeds + 1):
        progress(f"order {order}, seed {seed} of {seeds}")
        samples = _algorithm_1(order)(problem, seed=seed)
        if is_hadamard(problem.decode(samples.first.sample)):
            experiment.algorithm_1.append(samples.info["iterations"])
        tuned = run(Request(order=order, sampler="pair-exchange", decompose="none", seed=seed), quiet=True)
        if tuned.found:
            experiment.tuned.append(tuned.iterations or 0)
    return experiment


def _algorithm_1(order: int) -> Callable[..., Any]:
    sweeps = PUBLISHED[order][1] // order**2  # a sweep is m² iterations
    return partial(PairExchangeSampler().sample_problem, acceptance="threshold", num_sweeps=sweeps)


def _figures(experiments: Sequence[Experiment]) -> Iterator[Figure]:
    yield paper_figures.ising_graphs()
    yield paper_figures.orthogonality()
    yield paper_figures.spin_vector_connections()
    problem = formulate(_SHOWN_ORDER, normalize=False)
    most = PUBLISHED[_SHOWN_ORDER][1]
    for seed in count(1):  # the first run that succeeds
        start = random_quasi_hadamard(_SHOWN_ORDER, seed)
        samples = _algorithm_1(_SHOWN_ORDER)(
            problem, seed=seed, initial_states=problem.encode(start), trace=True
        )
        if is_hadamard(found := problem.decode(samples.first.sample)):
            break
    energies = np.concatenate(([matrix_energy(start)], samples.info["energy_trace"][0]))
    steps = np.linspace(0, 1, len(energies))
    yield paper_figures.schedule_and_energy(most * steps, paper_threshold(steps), energies / _SHOWN_ORDER**2)
    yield paper_figures.matrix_and_indicator(start, "Q, a random start")
    yield paper_figures.matrix_and_indicator(found, f"Q after {samples.info['iterations']:,} iterations")
    yield paper_figures.search_spaces(
        {
            "$N_{SA}$, the paper's": {order: published for order, (published, _) in PUBLISHED.items()},
            "$N_{SA}$, Algorithm 1 (median)": {
                each.order: statistics.median(each.algorithm_1) for each in experiments if each.algorithm_1
            },
            "$N_{SA}$, tuned (median)": {
                each.order: statistics.median(each.tuned) for each in experiments if each.tuned
            },
        }
    )
