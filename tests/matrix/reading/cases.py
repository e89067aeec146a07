"""Matrices to read, and the text that other programs would write for them."""

import io
import json
from textwrap import fill

import numpy as np
from scipy.io import mmwrite
from scipy.sparse import coo_array

from hadqubo.matrix.blocks import goethals_seidel_array
from tests.matrix.paper import signs

H2 = signs("++ +-")
H4 = np.kron(H2, H2)
FIRST_ROWS = signs("+++ +-- +-- +--")
H12 = goethals_seidel_array(list(FIRST_ROWS))  # not symmetric, so a transposed reading shows


def same(found, *expected):
    return [matrix.tolist() for matrix in found] == [np.asarray(matrix).tolist() for matrix in expected]


def table(matrix, separator=" ", plus="1", minus="-1", unknown="?"):
    spelling = {1: plus, -1: minus, 0: unknown}
    return "".join(separator.join(spelling[entry] for entry in row) + "\n" for row in matrix.tolist())


def sign_table(matrix, separator="", unknown="?"):
    return table(matrix, separator, "+", "-", unknown)


def each_line(pattern, text, start=1):
    return "".join(pattern.format(line, n=n) + "\n" for n, line in enumerate(text.splitlines(), start))


def header(pattern, matrix, separator=",", start=1):
    return separator.join(pattern.format(start + column) for column in range(matrix.shape[1])) + "\n"


def pandas_csv(matrix, unknown=""):
    rows = each_line("{n},{}", table(matrix, ",", unknown=unknown), start=0)
    return "," + header("{}", matrix, start=0) + rows


def hex_line(matrix):
    return " ".join(f"0x{int(row, 2):X}" for row in table(matrix, "", minus="0").split()) + "\n"


def latex(matrix, name="pmatrix", columns="", end=" \\\\\n", plus="1", minus="-1"):
    rows = end.join(table(matrix, " & ", plus, minus).splitlines())
    return f"\\begin{{{name}}}{columns}\n{rows}\n\\end{{{name}}}\n"


def in_panels(matrix, heading, label="", step=None):
    """As a console too narrow for the matrix prints it. `heading` takes the numbers of a panel's columns."""
    step = step or len(matrix) - 1
    panels = []
    for start in range(0, len(matrix), step):
        part = matrix[:, start : start + step]
        rows = each_line(label + "{}", table(part, "  ", plus=" 1"))
        panels.append(heading(range(start + 1, start + 1 + part.shape[1])) + "\n" + rows)
    return "".join(panels)


def matlab_heading(columns):
    return (
        f"\n  Columns {columns[0]} through {columns[-1]}\n" if columns[1:] else f"\n  Column {columns[0]}\n"
    )


def octave_heading(columns):
    return matlab_heading(columns).replace("through", "and" if len(columns) == 2 else "through")[:-1] + ":\n"


def names(pattern, shift=0):
    return lambda columns: "    " + " ".join(pattern.format(column + shift) for column in columns)


def r_vector(entries, suffix=""):
    return "c(" + fill(", ".join(f"{entry}{suffix}" for entry in entries.ravel())) + ")"


def market(matrix, **options):
    file = io.BytesIO()
    mmwrite(file, matrix, **options)
    return file.getvalue().decode()


LINE_FORMS = {
    "ones and dashes": lambda h: table(h, "", minus="-"),
    "named rows": lambda h: "name," + header("x{}", h) + each_line("run{n},{},fine", table(h, ",")),
    "remarks after signs": lambda h: each_line("{n} {} as printed", sign_table(h)),
    "shuffled index": lambda h: each_line("{n}07,{}", table(h, ",")),
    "boxed": lambda h: each_line("| {} |\n" + "+----" * len(h) + "+", table(h, " | ")),
    "signs": sign_table,
    "spaced signs": lambda h: sign_table(h, " "),
    "numbers": table,
    "csv": lambda h: table(h, ","),
    "bits": lambda h: table(h, "", minus="0"),
    "spaced bits": lambda h: table(h, minus="0"),
    "booleans": lambda h: table(h, ",", "TRUE", "FALSE"),
    "order first": lambda h: f"{len(h)}\n" + table(h, minus="0"),
    "header": lambda h: header("H_{}", h) + table(h, ","),
    "closing commas": lambda h: each_line("{},", table(h, ",")),
    "double spaced": lambda h: each_line("{}\n", sign_table(h)),
    "remarks": lambda h: header("x{}", h) + each_line("{},checked twice", table(h, ",")),
    "labels": lambda h: each_line("row {n}: {}", sign_table(h)),
    "pandas": pandas_csv,
    "pandas without index": lambda h: header("{}", h, start=0) + table(h, ","),
    "r csv": lambda h: '"",' + header('"V{}"', h) + each_line('"{n}",{}', table(h, ",")),
    "r print": lambda h: header("[,{}]", h, " ") + each_line("[{n},] {}", table(h)),
    "sage": lambda h: each_line("[{}]", table(h, plus=" 1")),
    "latex": lambda h: "\\begin{pmatrix}\n" + each_line("{} \\\\", table(h, " & ")) + "\\end{pmatrix}\n",
    "markdown": lambda h: header("c{}", h, "|") + header("---", h, "|") + table(h, " | "),
}
TEXT_FORMS = LINE_FORMS | {
    "python": lambda h: f"{h.tolist()}\n",
    "tuples": lambda h: f"{tuple(map(tuple, h.tolist()))}\n",
    "numpy str": lambda h: f"{h}\n",
    "numpy repr": lambda h: f"{h.astype(np.float32)!r}\n",
    "numpy rows": lambda h: f"{list(h.astype(np.int8))}\n",
    "numpy scalars": lambda h: f"{[list(row) for row in h]}\n",
    "gap": lambda h: f"H := {h.tolist()};;\n".replace("[", "[ "),
    "mathematica": lambda h: f"{h.tolist()}\n".replace("[", "{").replace("]", "}"),
    "matlab": lambda h: "H = [" + "; ".join(table(h).splitlines()) + "];\n",
    "matlab on lines": lambda h: f"H = [ % signs\n{table(h)}];\n",
    "json": lambda h: json.dumps(h.tolist(), indent=1) + "\n",
    "json strings": lambda h: json.dumps(sign_table(h).split()) + "\n",
    "record": lambda h: json.dumps({"format_version": 1, "matrix": sign_table(h).split()}) + "\n",
    "foreign record": lambda h: json.dumps({"order": len(h), "H": h.tolist()}) + "\n",
    "hex": hex_line,
    "matlab continued": lambda h: "H = [ ...\n" + each_line(" {}; ...", table(h)) + "];\n",
    "matlab broken rows": lambda h: "H = [" + table(h).replace(" ", " ... on\n ", 2) + "];\n",
    "latex rules": lambda h: latex(h, "array", "{@{}r|*{11}{r}@{}}", " \\\\[2pt]\n\\hline\n"),
    "latex booktabs": lambda h: latex(
        h, "tabular", "{rr}\\toprule", " \\\\ \\cmidrule(lr){1-2}\n", "$1$", "$-$1"
    ),
    "latex one line": lambda h: f"$$ H_{{{len(h)}}} = " + latex(h, "bmatrix").replace("\n", " ") + ". $$\n",
    "latex spacing": lambda h: latex(h, "smallmatrix", plus="\\phantom{-}1\\,", minus="\\!{-1}\\quad"),
    "latex overbars": lambda h: latex(h, "bmatrix*", "[r]", minus="\\bar{1}"),
    "latex minus signs": lambda h: "\\left[" + latex(h, "array", "{cc}", minus="-") + "\\right]\n",
    "latex dashes": lambda h: latex(h, "tabular", "{cc}", minus="--1"),
    "plain tex": lambda h: "\\pmatrix{" + each_line("{} \\cr", table(h, "&")) + "}\n",
    "r wrapped": lambda h: in_panels(h, names("[,{}]"), "[{n},] "),
    "r wrapped with names": lambda h: in_panels(h, names("V{}"), "r{n} ", step=3),
    "pandas wrapped": lambda h: in_panels(h, names("{}", -1), "{n} "),
    "matlab wrapped": lambda h: "H =\n" + in_panels(h, matlab_heading),
    "octave wrapped": lambda h: "H =\n" + in_panels(h, octave_heading, step=len(h) - 2),
    "numpy wrapped": lambda h: np.array2string(h.astype(float), max_line_width=16) + "\n",
    "r dput": lambda h: f"structure({r_vector(h.T)}, dim = c({len(h)}L, {len(h)}L))\n",
    "r old dput": lambda h: (
        f"structure({r_vector(h.T, 'L')}, .Dim = c({len(h)}L, {len(h)}L), .Dimnames = list(NULL, NULL))\n"
    ),
    "r matrix": lambda h: f"H <- matrix({r_vector(h.T)}, {len(h)})\n",
    "r by row": lambda h: f"H <- matrix({r_vector(h)}, ncol = {len(h)}, byrow = TRUE)\n",
    "r rbind": lambda h: "rbind(" + ",\n".join(map(r_vector, h)) + ")\n",
    "r data frame": lambda h: (
        "structure(list("
        + ", ".join(f"V{number} = {r_vector(column)}" for number, column in enumerate(h.T))
        + f'), class = "data.frame", row.names = c(NA, -{len(h)}L))\n'
    ),
}
ONE_MATRIX_FORMS = {"market array": market, "market coordinate": lambda h: market(coo_array(h))}
ALL_FORMS = TEXT_FORMS | ONE_MATRIX_FORMS
