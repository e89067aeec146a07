"""What `verify` says: 0 for Hadamard, 1 only for a matrix read without doubt, and otherwise 2 with the line."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse import coo_array

import hadqubo
from hadqubo.matrix.reading import FORMS
from tests.matrix.reading.cases import (
    H2,
    H4,
    H12,
    TEXT_FORMS,
    each_line,
    latex,
    market,
    r_vector,
    same,
    sign_table,
    table,
)

SKEW = np.array([[0, 1, 1, 1], [-1, 0, 1, -1], [-1, -1, 0, 1], [-1, 1, -1, 0]])
NORMAL = H12 * H12[:, :1]
NAMED = each_line("site{n},{}", table(H4, ","))
WRAPPED = TEXT_FORMS["r wrapped"](H12)

DOUBTFUL = {
    "garbled extra row": (sign_table(H12) + "+-+-+-oooooo\n", "line 13, column 7"),
    "garbled extra numbers": (table(H4) + "1 x x x\n", "line 5, column 3"),
    "garbled second matrix": (sign_table(H12) + "\n-y\ny+\n", "line 14, column 2"),
    "garbled second numbers": (table(H12) + "\n1 y\ny -1\n", "line 14, column 3"),
    "wholly garbled last row": (sign_table(H4[:3]) + "oooo\n", "line 4"),
    "typo after a label": (NAMED.replace("site2,1,-1,1,-1", "site2,1,-1,1,-I"), "line 2, column 14: '-I'"),
    "typo beside a label": (NAMED.replace("site3,1", "site3,l"), "line 3, column 7: 'l'"),
    "row within a remark": (table(H4).replace("\n", " fine 1 -1 1 1\n", 1), "line 1"),
    "parted by a word": (table(H12[:6]) + "continued\n" + table(H12[6:]), "line 1.*piece"),
    "stray number": (table(H4) + "\n42\n", "line 6.*piece"),
    "column of sums": (each_line("{},4.5", table(H4, ",")), "line 1.*other numbers"),
    "flat": (table(H4.reshape(-1, 1)), "line 1.*flat"),
    "index repeated": (each_line("{n},{}", table(H4, ",")) + "4,1,1,1,1\n", "line 1.*index"),
    "rule or row": ("Title\n----\n" + sign_table(H4), "line 2.*if that is a rule"),
    "typos after a label": (NAMED.replace("-1", "1-"), "line 2, column 9: '1-'"),
    "panel missing": (WRAPPED.replace("[,12]", "[,13]"), "line 14.*expected column 12"),
    "panel short": (WRAPPED[: WRAPPED.rindex("[12,]")], "line 14.*not the same rows"),
    "r left out": (table(H4) + ' [ reached getOption("max.print") -- omitted 3 rows ]', "line 5.*left out"),
    "pandas left out": ("   0  1  ...  38  39\n0  1  1  ...  1  1\n1  1 -1  ...  1 -1\n", "line .*left out"),
    "latex dots": (latex(H4).replace("-1", "\\cdots", 1), "line 3.*left out"),
    "latex typo": (latex(H4).replace("\n", " ").replace("-1", "-l", 1), "line 1, column 38: '-l'"),
    "latex cut short": (latex(H4).replace("\\end", ""), "line 1.*never ends"),
    "latex blocks": (f"\\begin{{matrix}}{latex(H2)} & {latex(H2)}\\end{{matrix}}", "line 1.*within a table"),
    "r recycling": ("\nmatrix(c(1, 1, 1, -1), 4, 4)", "line 2.*4 entries do not fill"),
    "r typo": ("matrix(c(1, 1, l, -1), 2)", "line 1.*'l'"),
    "market extra entry": (market(H12) + "1\n", "line 3.*144 entries, but 145"),
    "market stray text": (market(H12)[:-1] + "x\n", "line 147"),
    "market entry twice": (market(coo_array(H12)).replace("\n1 2 ", "\n1 1 "), "line 3.*twice"),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_file_gets_no_verdict(cli, name):
    text, message = DOUBTFUL[name]
    Path("h").write_text(text)
    code, out, err = cli("verify h")
    assert (code, out) == (2, "") and re.search(message, " ".join(err.split())), err


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        (TEXT_FORMS["header"](NORMAL[:, 1:]), "a column of ones makes it Hadamard, of order 12: .*Plackett"),
        (table(NORMAL[:, 1:], minus="0"), "a column of ones"),
        (table(H12, ",", "0.2887", "-0.2887"), r"Hadamard matrix scaled by 1/sqrt\(n\)"),
        (table(H4[:, 1:]), "a column of ones"),
        (f"structure({r_vector(NORMAL.T[1:])}, dim = 12:11)", "a column of ones"),
        (table(H4, ",", "3", "-3"), "scaled by 3"),
        (market(SKEW, symmetry="skew-symmetric"), "ones on its diagonal"),
        (market(coo_array(SKEW), symmetry="skew-symmetric"), "ones on its diagonal"),
        (table(H4[1:, 1:]), "a row and a column of ones"),
        (table(H12[:, 1:]), None),
        (table(abs(H4), ",", "0.5"), None),
    ],
)
def test_a_near_miss_fails_with_a_hint_that_is_true(cli, text, hint):
    Path("h").write_text(text)
    code, out, _ = cli("verify h")
    (verdict,) = cli("verify h --json").record["matrices"]
    assert code == 1 and "not Hadamard" in out
    assert re.search(hint, out) and verdict["hint"] in out if hint else verdict["hint"] is None


@pytest.mark.parametrize("matrix", [H4, coo_array(H4)])
def test_the_other_half_of_a_symmetric_market_file(read, matrix):
    assert same(read(market(matrix, symmetry="symmetric")), H4)


def test_a_session_with_wrapped_and_plain_matrices(read):
    assert same(
        read(f"A =\n\n{table(H4)}\n{TEXT_FORMS['matlab wrapped'](H12)}\nB =\n\n{table(-H4)}"), H4, H12, -H4
    )


def test_a_result_reads_back_as_the_matrices_that_it_holds(read):
    built = hadqubo.build(24)
    assert same(read(json.dumps(built.to_dict())), built.matrix)
    assert same(read(json.dumps(built.to_dict(product=False))), *[each.matrix for each in built.factors])
    rows = [sign_table(each).split() for each in (H12, -H12)]
    record = built.to_dict() | {"matrix": rows[0], "matrices": rows, "sequences": {"A": "++-"}}
    assert same(read(json.dumps(record)), H12, -H12)


def test_the_help_lists_every_form(cli):
    text = re.sub(r"[\s│|]", "", cli("verify --help").out)
    assert all(form in text for form in FORMS) and "docs/" not in text
