import numpy as np
import pytest

import hadqubo
from hadqubo.common.stop import Stop
from hadqubo.samplers.tabu.column_growth import ColumnTabu
from tests.samplers.twins import Stream


def twin(fixed, steps, tenure, seed, reads):
    """Recomputes |Ax|² for every flip."""
    rng = Stream(seed)
    order = fixed.shape[1]
    columns = fixed
    history = []
    while len(history) < reads and len(columns) < order:
        x = np.array([2 * rng.below(2) - 1 for _ in range(order)])
        until = np.zeros(order)
        best = None
        for step in range(steps + 1):
            if not (fixed @ x).any() and (
                best is None or np.count_nonzero(columns @ x) < np.count_nonzero(columns @ best)
            ):
                best = x.copy()
            if step == steps or (best is not None and not (columns @ best).any()):
                break
            energies = np.where(
                until <= step, np.square((x * (1 - 2 * np.eye(order))) @ columns.T).sum(axis=1), np.inf
            )
            salt = rng.below(1 << max(order - 1, 15).bit_length())
            row = (np.flatnonzero(energies == energies.min()) ^ salt).min() ^ salt
            until[row] = step + 1 + min(tenure + rng.below(8), order - 1)
            x[row] *= -1
        if best is not None:
            columns = np.vstack((columns[columns @ best == 0], best))
        history.append(len(columns))
    return columns, history


@pytest.mark.parametrize(("order", "num_fixed"), [(12, 0), (28, 0), (20, 6), (36, 3)])
def test_the_kernel_grows_the_columns_of_its_twin(order, num_fixed):
    fixed = hadqubo.build(order).matrix.T[:num_fixed]
    search = ColumnTabu(fixed, order, num_sweeps=25, tenure=3)
    history, _ = search.advance(7, Stop(), 40)
    columns, expected = twin(fixed, 25, 3, 7, 40)
    assert history.tolist() == expected
    assert sorted(search.columns.tolist()) == sorted(columns.tolist())
