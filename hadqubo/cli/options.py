"""Arguments and options that several commands share, and how their text becomes values."""

import inspect
import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import hadqubo
from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import InputError
from hadqubo.common.files import naming

Order = Annotated[str, Argument(metavar="ORDER", help="1, 2 or a multiple of 4.", show_default=False)]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
Out = Annotated[
    Path | None,
    Option(metavar="FILE", help="Save there instead of printing: .txt, .csv, .json, .npy or .png."),
]
Form = Annotated[
    str,
    Option(
        "--form",
        metavar="FORM",
        help="What the file holds, if that cannot be told: signs (0 is never -1), zero-one (0 is -1), "
        "s-matrix (a 0/1 core), first-rows (of one, two or four circulants, bordered or not), four-rows or "
        "joined-rows (their layout), difference-family:N (blocks mod N), or hex (a number for each row).",
    ),
]

Formulation = Annotated[
    str,
    Option(
        metavar="NAME",
        help="The structure to assume: spin-vectors, williamson, baumert-hall, turyn, goethals-seidel, bordered, "
        "propus, or package.module:function for your own.",
    ),
]
Skew = Annotated[bool | None, Option("--skew", help="The matrix must be skew: H + H' = 2I.")]
Symmetric = Annotated[bool | None, Option("--symmetric", help="The matrix must be symmetric.")]
Multipliers = Annotated[
    str | None,
    Option(metavar="A,B", help="goethals-seidel, bordered, propus: generators of the subgroup, or none."),
]
Structure = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="Blocks on an abelian group: a name from `hadqubo structures`. "
        "To solve, derived tries all that the order gives, with no table.",
    ),
]
RowSums = Annotated[str | None, Option(metavar="A,B,C,D", help="goethals-seidel: fix the four row sums.")]
Normalize = Annotated[
    bool | None,
    Option(
        "--normalize/--no-normalize",
        help="spin-vectors: fix the first row, or leave it free as the paper does.",
    ),
]
Weights = Annotated[
    list[str] | None,
    Option(
        "--weight", metavar="NAME=VALUE", help="A penalty's weight: orthogonality, product, balance or guide."
    ),
]

Sampler = Annotated[
    str,
    Option(
        metavar="NAME",
        help="auto, neal, pair-exchange, tabu, dwave-tabu, sqa, openjij, openjij-hubo, cp-sat, random, qpu, "
        "qpu-sim, hybrid, hybrid-cqm, hybrid-nl or package.module:Class. auto is qpu if there are "
        "D-Wave credentials, and else neal; but tabu where only that can finish.",
    ),
]
Decompose = Annotated[
    str, Option(metavar="HOW", help="How the sampler gets the problem: auto, none, columns, local or match.")
]
MaxVariables = Annotated[
    int | None, Option(metavar="N", help="The most variables in one call.  [default: 180]")
]
MaxMemory = Annotated[
    str | None, Option(metavar="SIZE", help="match: the cap on its pools and tables.  [default: 2G]")
]
Vectors = Annotated[
    int | None, Option(metavar="N", help="spin-vectors: find just N orthogonal balanced columns.")
]
Seed = Annotated[
    int | None, Option(metavar="N", help="Replays a search. By default one is drawn and reported.")
]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="Give up after this long.")]
Count = Annotated[int, Option(metavar="N", help="Find this many different matrices.")]
Reads = Annotated[int | None, Option(metavar="N", help="Reads in each call to the sampler.")]
Sweeps = Annotated[int | None, Option(metavar="N", help="Sweeps in each read.")]
Acceptance = Annotated[
    str | None,
    Option(metavar="RULE", help="pair-exchange: metropolis, or threshold for the paper's Algorithm 1."),
]
Parameters = Annotated[
    list[str] | None,
    Option("--param", metavar="NAME=VALUE", help="Any other keyword of the sampler, such as beta_range=2,4."),
]

Plot = Annotated[
    Path | None,
    Option(
        metavar="FILE", help="Draw the matrix, its indicator matrix and the energies: .png, .svg or .pdf."
    ),
]
Workers = Annotated[
    int | None, Option(metavar="N", help="Independent streams. By default one per core, or 1 with --seed.")
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]

Solver = Annotated[str | None, Option(metavar="NAME", help="Leap: the solver.")]
Profile = Annotated[str | None, Option(metavar="NAME", help="Leap: the profile in Ocean's configuration.")]
Budget = Annotated[
    float | None,
    Option(metavar="SECONDS", help="Leap: the cap on billed time.  [default: 1, or one hybrid job]"),
]
Journal = Annotated[Path | None, Option(metavar="FILE", help="Leap: where to record the jobs.")]
Tiles = Annotated[
    int | None, Option(metavar="N", help="qpu: the small models in each job.  [default: all that fit]")
]
AnnealingTime = Annotated[float | None, Option(metavar="MICROSECONDS", help="qpu: the length of one anneal.")]
ChainStrength = Annotated[float | None, Option(metavar="X", help="qpu: the coupling within a chain.")]

_NOT_KEYWORDS = {"out", "as_json", "form", "file", "plot"}


def also(shared: Callable[..., None]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command that ends in ``**_`` the options of `shared`, listed before its own."""

    def extend(command: Callable[..., None]) -> Callable[..., None]:
        *own, _ = inspect.signature(command).parameters.values()
        merged = [*inspect.signature(shared).parameters.values(), *own]
        keyword_only = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in merged]
        command.__dict__["__signature__"] = inspect.Signature(keyword_only)
        command.__annotations__ |= shared.__annotations__
        return command

    return extend


def keywords(parsed: Mapping[str, Any]) -> dict[str, Any]:
    """A command's options as keywords for the function behind it, without those that were not given."""
    readers: dict[str, Callable[[Any], Any]] = {
        "order": read_order,
        "multipliers": read_numbers,
        "row_sums": read_numbers,
        "weights": read_pairs,
        "parameters": read_pairs,
    }
    return {
        name: readers[name](value) if name in readers else value
        for name, value in parsed.items()
        if value not in (None, (), []) and name not in _NOT_KEYWORDS
    }


def read_order(text: str) -> int:
    """An order as a number, with our own message if it is not one."""
    try:
        return int(text)
    except ValueError:
        raise InputError(f"the order must be a whole number, not {text[:40]!r}") from None


def read_partial(file: str, form: str) -> Matrix:
    """The one partial matrix in a file."""
    matrices = hadqubo.read_matrices(file, form=form, partial=True)
    with naming(file):
        if len(matrices) > 1:
            raise InputError(f"it holds {len(matrices)} matrices, and only one can be completed at a time")
    return matrices[0]


def read_numbers(text: str) -> list[int]:
    """
    >>> read_numbers("3, -5"), read_numbers("none")
    ([3, -5], [])
    """
    try:
        return [int(word) for word in text.strip("[]()").replace(",", " ").split() if word.lower() != "none"]
    except ValueError:
        raise InputError(f"expected whole numbers with commas between them, not {text[:40]!r}") from None


def read_pairs(texts: Iterable[str]) -> dict[str, Any]:
    """
    >>> read_pairs(["beta_range=2,4.5", "kind=linear", "trace=True"])
    {'beta_range': [2, 4.5], 'kind': 'linear', 'trace': True}
    """
    pairs = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {text!r}")
        pairs[name.strip().replace("-", "_")] = _read_value(value.strip())
    return pairs


def _read_value(text: str) -> Any:
    for read in (int, float, json.loads):
        with suppress(ValueError, RecursionError):
            return read(text)
    if "," in text:
        return [_read_value(part.strip()) for part in text.strip("()[]").split(",")]
    return {"True": True, "False": False, "None": None}.get(text, text)
