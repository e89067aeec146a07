import numpy as np
import pytest
from PIL import Image

import hadqubo
from hadqubo.plots.matrices import search_picture
from hadqubo.search.running.trace import Trace


@pytest.mark.parametrize(
    ("order", "keywords"),
    [
        (8, {"decompose": "none"}),
        (92, {}),
        (16, {"sampler": "pair-exchange"}),
        (132, {"sampler": "tabu"}),
        (24, {"sampler": "tabu", "decompose": "columns"}),
    ],
)
def test_the_picture_shows_the_matrix_and_a_trace_that_changes_nothing(order, keywords):
    traced, plain = (hadqubo.solve(order, seed=1, trace=trace, **keywords) for trace in (True, False))
    assert np.array_equal(traced.matrix, plain.matrix)
    matrix, indicator, energies = search_picture(traced).axes
    assert np.array_equal(matrix.images[0].get_array(), traced.matrix)
    assert np.array_equal(indicator.images[0].get_array(), order * np.eye(order))
    assert energies.lines[0].get_ydata()[-1] == 0


@pytest.mark.parametrize(
    ("line", "code"), [("1", 0), ("12 --vectors 3", 0), ("668 --sampler neal --time-limit 0.1", 1)]
)
def test_the_command_draws_whatever_the_outcome(cli, line, code):
    assert cli(f"solve {line} --plot p.png").code == code
    with Image.open("p.png") as picture:
        assert picture.width > 500


def test_a_bad_path_is_refused_first(cli):
    outcome = cli("solve 4 --plot p.doc")
    assert (outcome.code, outcome.out) == (2, "")


def test_a_long_trace_is_thinned_evenly_and_keeps_its_end():
    trace = Trace()
    trace.extend(range(100_002))
    *even, last = trace.points()
    assert (len(set(np.diff(even))), last) == (1, 100_001)
    assert 2000 <= len(even) <= 4000


def test_the_energies_are_those_of_the_structure_that_is_named():
    result = hadqubo.solve(92, sampler="random", decompose="local", seed=1, trace=True)
    (named,) = (trial for trial in result.tried if result.method.startswith(f"{trial.structure},"))
    assert len(result.tried) > 1
    assert len(result.energy_trace) == named.sampler_calls < result.sampler_calls
