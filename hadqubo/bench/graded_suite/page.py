"""The page that goes with the suite, for a reader who has never used hadqubo."""

from collections.abc import Mapping
from typing import Any

_TEXT = """\
# A graded suite of Hadamard models

A Hadamard matrix of order m has entries +1 and -1, and H'H = mI. Each file here is a model in bits, to be
minimised. Its energy is 0 exactly where the bits spell such a matrix, and positive elsewhere. No file holds a
solution.

| Grade | Meaning |
|---|---|
{grades}

The optimum is 0 in every grade but `open`, where 0 is only a lower bound.

## Loading

| Extension | Load with |
|---|---|
| `.bqm`, `.cqm` | `dimod.BQM.from_file`, `dimod.CQM.from_file` |
| `.lp` | `dimod.lp.load`, SCIP, or another LP reader that takes a quadratic objective |
| `.qubo` | A reader of qbsolv's form: after the line `p qubo ...`, each line is `i j bias` |
| `.json` | Any JSON reader: `terms` lists `[[labels], bias]`, of degree up to 4 |
| `.nl` | `dwave.optimization.Model.from_file`. This is not AMPL's form |

The terms of `.qubo` and `.json` files leave out the constant, so at a solution they sum to the target below,
and not to 0.

## Checking an answer

Save your solver's values in a file: a line `name value` for each variable, or a line of 0s and 1s in the
model's order for each sample. A dimod sample set as JSON and a SCIP solution file work too. Then, with
hadqubo installed:

```sh
hadqubo decode {example} answer.txt --out matrix.txt
hadqubo verify matrix.txt
```

`decode` ignores any energy that you report. It lays out the matrix and checks H'H = mI in whole numbers. It
exits with 0 if a sample passes, 1 if none does, and 2 if a file cannot be read. Give it the original model
file, since saving a model again drops the record that it reads. `matrix.txt` has a row of + and - on each
line, for a check of your own.

## The files

`manifest.json` has these figures and more, with each file's SHA-256.

| File | Variables | Optimum | Target | Source |
|---|--:|---|--:|---|
{files}
"""


def page(manifest: Mapping[str, Any]) -> str:
    """The suite's README, in Markdown."""
    entries = manifest["instances"]
    return _TEXT.format(
        grades="\n".join(f"| `{grade}` | {meaning} |" for grade, meaning in manifest["grades"].items()),
        example=entries[0]["file"],
        files="\n".join(map(_row, entries)),
    )


def _row(entry: Mapping[str, Any]) -> str:
    optimum = "at least 0" if entry["optimum"] is None else "0"
    source = entry["source"] or ""
    return f"| `{entry['file']}` | {entry['variables']:,} | {optimum} | {entry['target']:.15g} | {source} |"
