import io
import json
import logging
import pickle
import sys
from pathlib import Path

import dimod
import numpy as np
import pytest

from hadqubo.common.errors import InputError
from hadqubo.formulations.registry import formulate
from hadqubo.model.files import read_model, read_samples, write_model

STORED = Path(__file__).parent / "stored"
MODEL = read_model(STORED / "format-1-bqm.qubo")
NAMES = list(formulate(4).to_bqm().variables)
BITS = np.array([[int(bit) for bit in row] for row in ("100001010000000001", "011010110101010010")])
SPINS = 2 * BITS - 1
SAMPLES = [dict(zip(NAMES, row, strict=True)) for row in BITS.tolist()]


def table(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def sampleset(values, vartype, names=NAMES, **options):
    samples = dimod.SampleSet.from_samples((values, names), vartype, energy=[0] * len(values))
    return json.dumps(samples.to_serializable(**options))


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def solutions(heading, line, zeros=True):
    return "".join(
        heading + "".join(line(i, v, bit) + "\n" for i, (v, bit) in enumerate(sample.items()) if bit or zeros)
        for sample in SAMPLES
    )


@pytest.fixture
def read(tmp_path):
    def read(content, model=MODEL):
        (tmp_path / "samples").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_samples(tmp_path / "samples", model).tolist()

    return read


FORMS = {
    "packed sample set": sampleset(BITS, "BINARY"),
    "packed spins": sampleset(SPINS, "SPIN"),
    "unpacked sample set": sampleset(SPINS, "SPIN", pack_samples=False),
    "CQM sample set": sampleset(BITS.astype(float), "INTEGER"),
    "numbered sample set": sampleset(BITS, "BINARY", range(18)),
    "dicts": json.dumps([dict(reversed(sample.items())) | {"energy": 3.5} for sample in SAMPLES]),
    "numbered dicts": json.dumps([dict(enumerate(row)) for row in BITS.tolist()]),
    "lists": json.dumps(SPINS.tolist()),
    "booleans": json.dumps((BITS[:, :9] > 0).tolist()),
    "pandas": table([["", *NAMES[::-1], "energy"], [0, *BITS[0, ::-1], 0.0], [1, *BITS[1, ::-1], -2.5]]),
    "numbered pandas": table([["", *range(18)], [0, *BITS[0]], [1, *BITS[1]]]),
    "semicolons": "Run 1\n\n" + table([NAMES, *SPINS * 1.0, [""] * 18], ";").replace(".", ","),
    "commented header": "# " + table([NAMES, *BITS], " "),
    "bit strings": "# best two\n" + table(BITS, ""),
    "short bit strings": table(BITS[:, :9], ""),
    "signs": table(np.where(BITS, "+", "-"), ""),
    "spaces": table(SPINS, "  "),
    "commas": table(BITS[:, :9]),
    "name value": solutions("# Objective value = 0\n", lambda i, v, bit: f"{v} {abs(bit - 1e-7)}"),
    "name = value": solutions("", lambda i, v, bit: f"{v} = {bit}.0"),
    "number value": solutions("", lambda i, v, bit: f"{i} {bit}"),
    "ones only": solutions("objective value: 0\n", lambda i, v, bit: f"{v} 1 \t(obj:-1)", zeros=False),
    "indexed": solutions("Optimal - objective value 0\n", lambda i, v, bit: f"  {i} {v} {bit} -1"),
    "value, name": solutions("", lambda i, v, bit: f"{bit},{v}"),
    "remarks": solutions("", lambda i, v, bit: f"{v},{bit},looks fine"),
    "CPLEX": "<CPLEXSolutions>"
    + solutions(
        "</CPLEXSolution><CPLEXSolution>", lambda i, v, bit: f'<variable name="{v}" value="{bit}"/>'
    ).removeprefix("</CPLEXSolution>")
    + "</CPLEXSolution></CPLEXSolutions>",
    "JSON Lines": "\n".join(json.dumps({"sample": sample, "energy": 0}) for sample in SAMPLES),
    "lines of lists": "\n".join(map(json.dumps, BITS.tolist())),
    "wrapped": json.dumps({"samples": SAMPLES}),
    "JSON bit strings": json.dumps(table(BITS, "").split()),
    "printed dicts": str([dict(zip(NAMES, row, strict=True)) for row in SPINS]),
    "printed numbered dicts": str([dict(enumerate(row)) for row in BITS.tolist()]),
    "printed tuples": "\n".join(str(tuple(row)) for row in BITS.tolist()),
    "printed array": str(SPINS),
    "printed floats": str(SPINS * 1.0),
    "printed booleans": str(SPINS > 0),
    "fenced": f"```json\n{json.dumps(SAMPLES)}\n```\n",
    "Excel's hint": "sep=;\n" + table(BITS, ";"),
    "npy": npy(SPINS),
}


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
    "lines 1 to 2: the sample lacks 7": "x_1_1 1\nx_2_1 1\n",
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
