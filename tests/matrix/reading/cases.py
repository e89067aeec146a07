"""Matrices to read, and the text that other programs would write for them."""

import json

import numpy as np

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


LINE_FORMS = {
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
}
