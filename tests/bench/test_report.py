import base64
import csv
import io
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hadqubo import bench
from hadqubo.bench.rows import Row, Setting
from hadqubo.bench.table import ResultsFile, read_rows

MINIMAL = """order,formulation,decompose,sampler,effort,seed,attempts,successes,seconds
8,spin-vectors,none,neal,1000,1,60,30,3.5
8,spin-vectors,none,neal,1000,2,40,20,6.5
8,spin-vectors,none,tabu,64,1,100,100,0.25
12,spin-vectors,none,neal,4096,1,10,0,1234.5
12,spin-vectors,none,tabu,64,1,100,100,1
"""


def resaved(text, delimiter=",", decimal=".", step=1, **dialect):
    saved = io.StringIO()
    rows = ([cell.replace(".", decimal) for cell in row[::step]] for row in csv.reader(io.StringIO(text)))
    csv.writer(saved, delimiter=delimiter, **dialect).writerows(rows)
    return saved.getvalue()


def test_rows_add_up_and_unsolved_ones_stay_as_bounds(cli, tmp_path):
    (tmp_path / "r.csv").write_text(MINIMAL)
    record = cli("bench report r.csv --json").record
    half, sure, never, _ = record["rows"]
    assert (half["attempts"], half["successes"], half["tts99"]) == (100, 50, pytest.approx(0.6643856))
    assert (sure["tts99"], sure["given"], sure["speedup"]) == (0.0025, "system", None)
    assert (never["tts99"], never["tts99_high"]) == (None, None)
    assert never["tts99_low"] > 1234.5
    assert [each["per_4_orders"] for each in record["growth"]] == [None, None]
    assert "> 1,540 s" in cli("bench report r.csv").out
    assert cli("bench report r.csv --baseline tabu --json").record["rows"][1]["speedup"] == 1


@pytest.mark.parametrize(
    "content",
    [
        resaved(MINIMAL, ";", ",", -1).encode("utf-8-sig"),
        resaved(MINIMAL, ",", ",", quoting=csv.QUOTE_ALL).encode(),
        resaved(MINIMAL, "\t").encode("utf-16"),
        (
            "sep=;\n"
            + resaved(MINIMAL, ";", ",").replace("1234,5", "1.234,5").replace("4096", "4.096")
            + ";;;;;;;;"
        ).encode(),
        MINIMAL.rstrip().replace(",64,", ",64.0,").encode(),
        MINIMAL.replace(
            "12,spin-vectors,none,neal", MINIMAL.splitlines()[0] + "\n12,spin-vectors,none,neal"
        ).encode(),
    ],
    ids=["semicolons", "quoted", "utf-16", "grouped", "no line end", "joined"],
)
def test_a_spreadsheets_copy_reads_the_same_and_can_be_appended_to(tmp_path, content):
    (tmp_path / "plain.csv").write_text(MINIMAL)
    (tmp_path / "saved.csv").write_bytes(content)
    rows = read_rows(tmp_path / "plain.csv")
    assert read_rows(tmp_path / "saved.csv") == rows
    ResultsFile(tmp_path / "saved.csv").append(rows[0])
    assert read_rows(tmp_path / "saved.csv") == [*rows, rows[0]]


def test_a_row_that_is_torn_anywhere_is_dropped(tmp_path):
    path, row = tmp_path / "r.csv", Row(Setting(4, "a", "b", "c", 1), 1, 5, 5, 12.5, machine="x, y")
    ResultsFile(path).append(row)
    whole = path.read_bytes()
    for length in range(whole.index(b"\n") + 1, len(whole) - 1):
        path.write_bytes(whole[:length])
        assert read_rows(path) == []


def test_a_line_break_in_a_cell_does_not_split_its_row(tmp_path):
    (tmp_path / "r.csv").write_text(MINIMAL.replace("tabu", '"my\ntabu"'))
    assert [row.setting.sampler for row in read_rows(tmp_path / "r.csv")][2:] == [
        "my tabu",
        "neal",
        "my tabu",
    ]


def test_a_users_own_column_survives(tmp_path):
    (tmp_path / "r.csv").write_text(
        "".join(f"{line},{n or 'remark'}\n" for n, line in enumerate(MINIMAL.splitlines()))
    )
    ResultsFile(tmp_path / "r.csv")
    with (tmp_path / "r.csv").open() as file:
        assert [row["remark"] for row in csv.DictReader(file)] == list("12345")


@pytest.mark.parametrize(
    "label", ["=cmd|'/c calc'!A1", "'=quoted", "<script>alert(1)</script>", r"_$\frac{$", '-a,"b"']
)
def test_labels_stay_text(tmp_path, label):
    row = Row(Setting(4, label, label, label, 1, label), 1, 5, 5, 1.0, error=label, machine=label)
    results = ResultsFile(tmp_path / "r.csv")
    results.append(row)
    assert read_rows(tmp_path / "r.csv") == [row]
    with (tmp_path / "r.csv").open() as file:
        assert not [
            cell for line in csv.reader(file) for cell in line if cell.startswith(("=", "+", "-", "@"))
        ]
    bench.write_html(bench.report(tmp_path / "r.csv"), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<script" not in page
    sources = re.findall(r'(?:src|href)="([^"]*)', page)
    assert len(sources) == 2
    for source in sources:
        drawing = ElementTree.fromstring(base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")))
        assert not [each for each in drawing.iter() if each.tag.endswith("script")]


def test_a_stored_file_of_format_1_opens_whole():
    first, second = read_rows(Path(__file__).parent / "stored" / "format-1.csv")
    setting = Setting(8, "spin-vectors", "none", "neal", 16, '{"beta_scale": 1.4}', "scoring")
    assert first == Row(setting, 1, 200, 19, 0.25, 0.5, 0.0, "", "a machine, 2 cores")
    assert second == replace(first, seed=2, error="=failed")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no line names the columns"),
        (MINIMAL.replace(",seconds", ""), "lacks seconds"),
        (MINIMAL.replace("60,30", "60,61"), "line 2: 61 successes in 60"),
        (MINIMAL.rstrip().replace("100,100,1", "100,101,1"), "line 6: 101 successes"),
        (MINIMAL.replace("3.5", "soon"), "line 2: seconds"),
        (MINIMAL.replace("3.5", "-1"), "line 2: seconds"),
        (MINIMAL.replace("3.5", "3,5"), "line 2: it has 10 cells"),
        (MINIMAL.replace("1000", "1.000"), "thousands or decimals"),
        (MINIMAL.replace("seconds", "seconds,format_version").replace("3.5", "3.5,3"), "upgrade hadqubo"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(cli, tmp_path, content, cause):
    (tmp_path / "r.csv").write_text(content)
    for line in ["bench report r.csv"] + ["bench run --orders 4 --out r.csv"] * bool(content):
        outcome = cli(line)
        assert outcome.code == 2
        assert cause in outcome.err
    assert (tmp_path / "r.csv").read_text() == content
