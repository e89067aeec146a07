import io
import json
import logging
import pickle
import sys

import dimod
import numpy as np
import pytest

from hadqubo.common.errors import InputError
from hadqubo.formulations.registry import formulate
from hadqubo.model.files import read_model, read_samples, write_model
from tests.model.sample_forms import (
    BITS,
    FORMS,
    MODEL,
    NAMES,
    SAMPLES,
    SPINS,
    STORED,
    npy,
    printed,
    qbsolv,
    table,
    wide,
)
from tests.truth import SHARED, needs_shared_data


@pytest.fixture
def read(tmp_path):
    def read(content, model=MODEL):
        (tmp_path / "samples").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_samples(tmp_path / "samples", model).tolist()

    return read


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_spins(read, form):
    assert read(FORMS[form]) == SPINS[:, :9].tolist()


@pytest.mark.parametrize(
    "content",
    [json.dumps(SAMPLES[0]), json.dumps(BITS[0].tolist()), table(BITS[:1].T), npy(BITS[0] * 1.0)],
    ids=["dict", "list", "column", "npy"],
)
def test_a_single_sample(read, content):
    assert read(content) == SPINS[:1, :9].tolist()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("form", ["dicts", "pandas", "bit strings"])
def test_windows_text(read, form, encoding):
    assert read(FORMS[form].replace("\n", "\r\n").encode(encoding)) == SPINS[:, :9].tolist()


@pytest.mark.parametrize(
    ("form", "is_noted"), [("npy", True), ("commas", True), ("dicts", False), ("pandas", False)]
)
def test_reading_by_position_is_pointed_out(read, caplog, monkeypatch, form, is_noted):
    log = logging.getLogger("hadqubo.model.files")
    monkeypatch.setattr(log, "handlers", [caplog.handler])  # the command line stops propagation above it
    with caplog.at_level(logging.INFO, log.name):
        read(FORMS[form])
    assert ("in the model's order (x_1_1, x_2_1, ...)" in caplog.text) == is_noted


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"100001010\n")))
    assert read_samples("-", MODEL).tolist() == SPINS[:1, :9].tolist()


@pytest.mark.parametrize(
    ("order", "content", "expected"),
    [
        (1, "", [[]]),
        (1, "[{}]", [[]]),
        (2, "0\n1\n", [[-1], [1]]),
        (2, "x_1_1\n0\n", [[-1]]),
        (2, "x_1_1 0\n", [[-1]]),
        (2, "energy,x_1_1\n1,0\n", [[-1]]),
        (2, "objective value: 0\n", [[-1]]),
        (2, "objective value: 0\nx_1_1 1 (obj:0)\n", [[1]]),
    ],
)
def test_orders_1_and_2(read, tmp_path, order, content, expected):
    write_model(formulate(order), tmp_path / "m.lp")
    assert read(content, read_model(tmp_path / "m.lp")) == expected


REFUSALS = {
    "lines 1 to 2: the sample lacks 7 .* 'x_3_1'": "x_1_1 1\nx_2_1 1\nx_1_1 1\n",
    "no variable 'x_2_l'; is it 'x_2_.' misspelt": "x_1_1 1\nx_2_l 1\n",
    "the model has no variable 'X_1_4'": json.dumps(dict.fromkeys(formulate(8).variables, 1)).upper(),
    "'x_1_1' is listed more than once": json.dumps([{"name": "x_1_1", "value": 1}] * 2),
    "record 2: expected a variable's name": json.dumps([{"name": "x_1_1", "value": 1}, {"name": "x_2_1"}]),
    "line 2: found 17 values": qbsolv().replace("1000010", "100001"),
    "line 1: expected qbsolv's solution": qbsolv().replace("100001010000000001\n", ""),
    "HiGHS announces 3 columns, but 1 follow": "# Columns -3\nx_1_1 1 0\n",
    "line 1: this printout has '...'": str(printed(SPINS, "SPIN")),
    "line 3: this printout has '...'": dimod.serialization.format.Formatter(depth=3).format(
        dimod.SampleSet.from_samples((np.ones((9, 9), int), NAMES[:9]), "BINARY", 0)
    ),
    "dimod counts 3 rows, but 2 are here": wide(printed(BITS, "BINARY")).replace("2 rows", "3 rows"),
    "bit string '0110': found 4 values": '{"0110": 5}',
    "-1 is neither a count": '{"100001010": -1}',
    "something that is not a sample": "Sample(sample={'x_1_1': 1 + 1})",
    "holds no samples": table([NAMES]),
    "line 2: found 8 values, but the model has 18 variables, or 9": "100001010\n10000101\n",
    "line 1: x_2_1 is '0.5'": "1 0.5 0 0 0 1 0 1 0",
    "line 1: .* both 0 and -1": "1 -1 0 0 0 1 0 1 0",
    "line 1: 'hello' is neither": "hello",
    "line 3: found 17 values, but the header has 18": table([NAMES, BITS[0], BITS[1, 1:]]),
    "line 2: x_1_1 is ''": table([NAMES, ["", *BITS[0, 1:]]]),
    "line 1: the sample lacks 1 .* 'x_1_1'": table([NAMES[1:], BITS[0, 1:]]),
    "line 1: variable 'x_1_1' is listed more than once": table([[*NAMES, "x_1_1"], [*BITS[0], 0]]),
    "line 1: expected one variable and its value": table(zip(NAMES, *BITS, strict=True)),
    "lines 1 to 18: x_3_1 is 'nan'": table(zip(NAMES, [1, 0, "nan", *BITS[0, 3:]], strict=True), " "),
    "lines 1 to 2: the sample lacks 7": "x_1_1 1\nx_2_1 0\n",
    "sample 1: the model has no variable 'x_1_4'": json.dumps(dict.fromkeys(formulate(8).variables, 1)),
    "sample 1: .* such as '0'": json.dumps(dict(enumerate(BITS[0].tolist(), start=1))),
    "sample 1: found 20 numbered variables": json.dumps(dict.fromkeys(range(20), 1)),
    "sample 2: expected values": json.dumps([SAMPLES[0], None]),
    "line 1, column 7: not valid JSON": "[1, 0 x]",
    "line 1: '#DIV/0!' is neither": table([["#DIV/0!", *BITS[0, 1:]], BITS[1]]),
    "line 1: this report lists none": "objective value: 0\n",
    "in place of some values": str(dimod.SampleSet.from_samples(SAMPLES, "BINARY", 0)),
    "this printout has": str(np.ones((100, 18))),
    "only binary form": pickle.dumps(SAMPLES),
    "this is a model": (STORED / "format-1-bqm.qubo").read_bytes(),
    "a model, not samples": (STORED / "format-1-polynomial.json").read_bytes(),
    "give the model first": (STORED / "format-1-cqm.cqm").read_bytes(),
    "not valid XML": "<CPLEXSolution>",
    "sample set is damaged": '{"type": "SampleSet"}',
    "not an npy file of plain numbers": npy(np.array(SAMPLES)),
    "a row per sample": npy(np.ones((2, 3, 3))),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_samples_are_refused_with_the_cause_and_the_place(read, message):
    with pytest.raises(InputError, match=f"samples: .*{message}"):
        read(REFUSALS[message])


GOOD = "010001100"  # three orthogonal columns


@pytest.mark.parametrize("step", [1, -1])
def test_decode_says_which_bit_order_gave_the_matrix(cli, tmp_path, step):
    (tmp_path / "counts.json").write_text(json.dumps({(GOOD + "0" * 9)[::step]: 5, "1" * 18: 9}))
    outcome = cli(f"decode {STORED / 'format-1-bqm.qubo'} counts.json --json")
    order = "left-to-right" if step == 1 else "right-to-left"
    assert (outcome.code, outcome.record["bit_order"]) == (0, order)
    assert outcome.record["matrices"] == [["++++", "+--+", "++--", "+-+-"]]
    assert f"Bit order: {order}" in outcome.err


@needs_shared_data
def test_the_public_samples(cli):
    folder = SHARED / "misread"
    rows = [line.split("\t") for line in (folder / "INDEX.tsv").read_text().splitlines()]
    files = [row[0] for row in rows if row[1].startswith("decode")]
    assert files
    for name in files:
        outcome = cli(f"decode {folder / 'model-4.qubo'} {folder / name} --json")
        assert (name, outcome.code, len(outcome.record["matrices"])) == (name, 0, 1)


def test_dashes_under_the_header_are_a_sample_only_among_signs(read):
    dashes = table([NAMES, ["-"] * 18])
    assert read(dashes + table(BITS)) == SPINS[:, :9].tolist()
    assert read(dashes + table(np.where(BITS, "+", "-"))) == [[-1] * 9, *SPINS[:, :9].tolist()]
