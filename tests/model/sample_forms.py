"""Two samples of one model, in every form that is read."""

import io
import json
from collections import Counter
from pathlib import Path

import dimod
import numpy as np

from hadqubo.formulations.registry import formulate
from hadqubo.model.files import read_model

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


def solutions(heading, line, zeros=True, ending=""):
    return "".join(
        heading
        + "".join(line(i, v, bit) + "\n" for i, (v, bit) in enumerate(sample.items()) if bit or zeros)
        + ending
        for sample in SAMPLES
    )


def printed(values, vartype, names=NAMES, **vectors):
    return dimod.SampleSet.from_samples(
        (values, names), vartype, energy=[0, 2.5], sort_labels=False, **vectors
    )


def wide(samples):
    return dimod.serialization.format.Formatter(width=1000).format(samples) + "\n"


def qbsolv(log=""):
    heading = "18 bits,  find Min, SubMatrix= 47, -a o, timeout=2592000.0 sec\n"
    return "".join(
        f"{heading}{bits}\n-6.00000 Energy of solution\n0 Number of Partitioned calls, {number} output sample \n"
        f" 0.01000 seconds of classic cpu time\n{log}"
        for number, bits in enumerate(STRINGS, start=1)
    )


def records(sample, name="name", value="value"):
    return [{name: v, value: bit} for v, bit in sample.items() if bit]


STRINGS = table(BITS, "").split()
COUNTS = dict(zip(STRINGS, [57, 3], strict=True))
LOG = "0.02 seconds V Best outer loop =-6.000000 iterations 117000\n\nBits after solver     0110\n"
HIGHS = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0\n"
HIGHS_END = "# Rows 1\nbalance_1 1\n\n# Dual solution values\nFeasible\n# Columns 1\nx_1_1 -2\n"
HIGHS_TABLE = (
    "Columns\n    Index Status        Lower        Upper       Primal         Dual  Type        Name\n"
)
GLPK_TABLE = "   No. Column name       Activity     Lower bound   Upper bound\n------ ------------    -----\n"
CPLEX_LISTING = (
    "MIP - Integer optimal solution:  Objective value =  0\nVariable Name           Solution Value\n"
)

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
    "qbsolv": qbsolv(),
    "qbsolv with its log": qbsolv(LOG),
    "Sample": "\n".join(map(str, printed(BITS.astype(np.int8), "BINARY").data())),
    "list of Sample": str(list(printed(SPINS, "SPIN", chain_break_fraction=[0, 0.1]).data())),
    "captioned dicts": "".join(
        f"Best (so far): {sample} 0.0 1\n" for sample in printed(SPINS, "SPIN").samples()
    ),
    "sample set's repr": repr(printed(SPINS, "SPIN", info={"timing": {}})),
    "numbered repr": repr(printed(BITS, "BINARY", range(18))),
    "array's repr": repr(SPINS.astype(np.int8)),
    "dimod's table": "Run 1\n" + wide(printed(SPINS, "SPIN")),
    "dimod's table of a CQM": wide(printed(BITS * 1.0, "INTEGER", is_satisfied=np.ones((2, 3), bool))),
    "dimod's numbered table": str(printed(BITS, "BINARY", range(18))),
    "dimod's table without chain breaks": str(
        printed(BITS[:, :9], "BINARY", NAMES[:9], a=[1, 2], b=[3, 4], c=[5, 6])
    ),
    "printed data frame": "   " + table([NAMES, [0, *BITS[0]], [1, *BITS[1]]], "  "),
    "records": json.dumps([records(sample) for sample in SAMPLES]),
    "pairs": "\n".join(str([(v, bit) for v, bit in sample.items() if bit]) for sample in SAMPLES),
    "dicts of ones": json.dumps([{v: 1 for v in sample if sample[v]} for sample in SAMPLES]),
    "Gurobi's JSON": "\n".join(
        json.dumps({"SolutionInfo": {}, "Vars": records(s, "VarName", "X")}) for s in SAMPLES
    ),
    "Gurobi's pool": json.dumps(
        {
            "Vars": [
                {"VarName": v, "X": str(x[0]), "Xn": x}
                for v, x in zip(NAMES, BITS.T.tolist(), strict=True)
                if any(x)
            ]
        }
    ),
    "Gurobi's ones": solutions("# Objective value = 0\n", lambda i, v, bit: f"{v} 1", zeros=False),
    "CBC's ones": solutions(
        "Optimal - objective value 0\n", lambda i, v, bit: f"  {i} {v} 1 -1", zeros=False
    ),
    "CPLEX's listing": solutions(
        CPLEX_LISTING,
        lambda i, v, bit: f"{v}   1.000000",
        False,
        "All other variables in the range 1-18 are 0.\n",
    ),
    "CPLEX's JSON": json.dumps([{"CPLEXSolution": {"variables": records(sample)}} for sample in SAMPLES]),
    "CPLEX's ones": "<CPLEXSolutions>\n"
    + solutions(
        "<CPLEXSolution>\n",
        lambda i, v, bit: f'<variable name="{v}" value="1"/>',
        False,
        "</CPLEXSolution>\n",
    )
    + "</CPLEXSolutions>",
    "HiGHS": solutions(HIGHS + "# Columns 18\n", lambda i, v, bit: f"{v} {bit}", ending=HIGHS_END),
    "sparse HiGHS": "".join(
        f"{HIGHS}# Columns -{sum(row)} sparse\n" + "".join(f"{NAMES[i]} 1 {i}\n" for i in np.flatnonzero(row))
        for row in BITS
    ),
    "HiGHS's table": solutions(
        HIGHS_TABLE, lambda i, v, bit: f"  {i}  0  1  {bit}  Integer  {v}", ending="Rows\n"
    ),
    "GLPK's table": solutions(GLPK_TABLE, lambda i, v, bit: f"{i + 1:6} {v}  *  {bit}  0  1", ending="\n"),
    "counts": json.dumps(COUNTS),
    "counts in a result": json.dumps({"shots": 60, "counts": COUNTS | {"1" * 18: 0}}),
    "Counter": str(Counter(COUNTS)),
    "counts of two registers": str({f"{bits[:9]} {bits[9:]}": 0.5 for bits in STRINGS}),
    "hexadecimal counts": json.dumps({hex(int(bits, 2)): 1 for bits in STRINGS}),
    "table of counts": table([["bitstring", "count"], *COUNTS.items()]),
    "counts among other columns": "Run 1\n"
    + table([["", "State", "Counts", "energy"], *([7, *pair, 0.5] for pair in COUNTS.items())]),
    "counts first": table([pair[::-1] for pair in COUNTS.items()], " "),
    "upper-case table": table([NAMES, *BITS]).upper(),
    "upper-case dicts": json.dumps(SAMPLES).upper(),
    "upper-case ones": solutions("objective value: 0\n", lambda i, v, bit: f"{v} 1", zeros=False).upper(),
    "both cases": table([["X_1_1", *NAMES], *([7, *row] for row in BITS)]),
    "line breaks": table([['"my\nnote"', *NAMES], ['"a ""b""\n\n# c"', *BITS[0]], ['"1,\n0"', *BITS[1]]]),
    "stray quotation marks": table([[*NAMES, "note"], [*BITS[0], '"5 inch'], [*BITS[1], 'disk"']]),
}
