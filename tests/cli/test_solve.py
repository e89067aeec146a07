import json
import sys

import numpy as np
import pytest

import hadqubo
from tests.truth import assert_hadamard


@pytest.mark.parametrize("order", [1, 2, 4, 8, 12])
def test_standard_output_is_the_matrix_alone(cli, order):
    outcome = cli(f"solve {order} --seed 1")
    assert outcome.code == 0
    assert_hadamard(outcome.out, order)
    assert "neal" in outcome.err.splitlines()[0]


def test_json_has_the_promised_fields(cli):
    record = cli("solve 4 --formulation spin-vectors --sampler neal --decompose none --seed 1 --json").record
    expected = {
        "format_version": 1,
        "status": "found",
        "found": True,
        "order": 4,
        "formulation": "spin-vectors",
        "sampler": "neal",
        "decompose": "none",
        "seed": 1,
        "iterations": None,
        "max_variables": 18,
    }
    assert record.items() >= expected.items()
    assert record["sampler_calls"] >= 1
    assert_hadamard(record["matrix"], 4)


@pytest.mark.parametrize("name", ["h.txt", "h.csv", "h.json", "h.npy", "h.png"])
def test_what_is_saved_verifies(cli, name):
    saved = cli(f"solve 8 --seed 2 --out {name}")
    assert (saved.code, saved.out) == (0, "")
    assert_hadamard(hadqubo.read_matrices(name)[0], 8)
    assert (
        cli(f"verify {name} --json").record["matrices"][0].items() >= {"order": 8, "hadamard": True}.items()
    )


def test_sampler_settings_reach_the_sampler(cli):
    settings = "--reads 7 --sweeps 300 --weight product=1 --param beta_range=2,5"
    record = cli(f"solve 8 --decompose none --seed 1 --json {settings}").record
    assert record["reads"] == 7 * record["sampler_calls"] > 0


def test_algorithm_1_is_an_option(cli):
    record = cli("solve 8 --sampler pair-exchange --acceptance threshold --seed 1 --json").record
    assert_hadamard(record["matrix"], 8)
    assert record["max_variables"] == 8 * 7  # the first row is free, as in the paper


def test_a_near_miss_is_never_saved(cli, tmp_path):
    outcome = cli(
        "solve 20 --formulation spin-vectors --sampler random --decompose none --time-limit 1 --out h.txt"
    )
    assert (outcome.code, outcome.out) == (1, "")
    assert "best energy" in outcome.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("0", "at least 1"),
        ("-4", "at least 1, not -4"),
        ("30", "nearest orders are 28 and 32"),
        ("abc", "whole number"),
        ("12 --sed 1", "--seed"),
        ("12 --weight product=0", "product weight must be a positive"),
        ("12 --weight product=nan", "product weight must be a positive"),
        ("12 --weight prodcut=1", "did you mean 'product'"),
        ("12 --sampler nael", "did you mean 'neal'"),
        ("12 --sampler no_such_module:Sampler", "cannot import"),
        ("12 --param num_sweps=3", "did you mean 'num_sweeps'"),
        ("12 --time-limit 0", "time limit"),
        ("12 --seed -1", "seed"),
        ("12 --out missing/h.txt", "cannot write"),
        ("12 --out h.docx", "must end in"),
        ("400 --formulation spin-vectors --decompose none", "the limit is"),
    ],
)
def test_bad_input_is_refused_before_any_search(cli, line, cause):
    outcome = cli(f"solve {line}")
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err
    assert "Searching" not in outcome.err


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "openjij", None)
    outcome = cli("solve 4 --sampler openjij")
    assert outcome.code == 2
    assert "[peers]" in outcome.err


@pytest.mark.parametrize(
    "line", ["solve 92 --sampler tabu", "solve 28 --sampler tabu --count 2", "build 376"]
)
def test_a_json_file_keeps_the_record_with_the_rows(cli, tmp_path, line):
    record = cli(f"{line} --seed 1 --out w.json --json").record
    saved = json.loads((tmp_path / "w.json").read_text())
    assert saved.items() >= record.items() and saved["seed"] == 1
    assert np.array_equal(hadqubo.Result.from_dict(saved).matrices, hadqubo.read_matrices("w.json"))
