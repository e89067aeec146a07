import csv

import numpy as np
from PIL import Image


def test_the_table_and_seven_figures(cli, tmp_path):
    outcome = cli("paper --out new/folder --orders 4,8,12")
    with (tmp_path / "new/folder/table-1.csv").open() as file:
        rows = [{name: int(cell) for name, cell in row.items()} for row in csv.DictReader(file)]
    assert [row["paper_iterations"] for row in rows] == [9, 4637, 69900]
    for row in rows:
        assert row["algorithm_1_solved"] >= 0.9 * row["seeds"] == 27
        assert row["algorithm_1_most"] <= row["max_iter"]
    assert 0.5 < rows[2]["algorithm_1_median"] / 69900 < 2
    assert "69,900" in outcome.out
    for number in range(1, 8):
        assert np.asarray(Image.open(tmp_path / f"new/folder/figure-{number}.png").convert("L")).std() > 10


def test_an_order_that_the_paper_lacks_is_refused(cli):
    assert "choose from 4, 8, 12, 16, 20" in cli("paper --out p --orders 24").err
