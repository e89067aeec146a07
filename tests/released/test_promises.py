import json
import runpy
from pathlib import Path

import pytest

import hadqubo
from tests.released.surface import surface
from tests.truth import assert_hadamard

HERE = Path(__file__).parent
STORED = HERE.parent / "search" / "stored"


@pytest.mark.parametrize("release", sorted(HERE.glob("*.txt")), ids=lambda path: path.stem)
def test_every_released_name_argument_and_flag_remains(release):
    assert set(release.read_text().splitlines()) - surface() == set()


def test_a_released_program_runs_and_its_problem_can_be_solved():
    problem = runpy.run_path(HERE / "program_for_29dd43a.py")["problem"]
    assert_hadamard(hadqubo.solve(problem, sampler="neal", seed=1).matrix, 20)


def test_build_is_the_function_whatever_is_imported_first():
    import hadqubo.build.planner

    assert hadqubo.build(4).order == 4


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_a_stored_result_opens_whole(path):
    record = json.loads(path.read_text())
    again = hadqubo.Result.from_dict(record).to_dict()
    for name, value in record.items():
        if name in ("tried", "factors"):
            assert all(old.items() <= new.items() for old, new in zip(value, again[name], strict=True))
        else:
            assert again[name] == value
    assert_hadamard(hadqubo.read_matrices(path)[0], record["order"])


def test_none_still_means_the_default():
    unset = dict.fromkeys(["formulation", "decompose", "time_limit", "count", "multipliers", "parameters"])
    assert hadqubo.solve(4, **unset).found
