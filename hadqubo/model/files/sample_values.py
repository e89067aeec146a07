"""Matching one sample's values to a model's spins, by name, by number or by position."""

import logging
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

import numpy as np

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_names import labels_left_out, respellings

PACKED = re.compile(r"[01]+|[-+]+")
REMEDY = "save the samples as CSV, or with json.dump(sampleset.to_serializable(), file)"

_TOLERANCE = 1e-4  # LP solvers call a value integral within 1e-5 or less
_WORDS = {"+": 1.0, "-": -1.0, "true": 1.0, "false": 0.0}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?")
_DIGITS = re.compile(r"\d+")


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put a place in the file before the message of any `InputError` from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@lru_cache(maxsize=1024)
def number_in(cell: str) -> float:
    """The value that a cell spells, or NaN."""
    word = cell.strip().lower().replace("−", "-")
    return float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else _WORDS.get(word, math.nan)


def widths_of(model: StoredModel) -> set[int]:
    """How many values a sample may have: one per spin, or one per variable."""
    return {len(model.labels), model.num_variables}


def spins_in_order(values: Sequence[object], model: StoredModel) -> Spins:
    """The spins of a sample in the model's variable order."""
    if len(values) not in widths_of(model):
        raise InputError(f"found {len(values):,} values, but {_expected(model)}")
    return to_spins(values, model)[: len(model.labels)]


def note_unnamed(model: StoredModel) -> None:
    """Values in another order spell another matrix, and nothing in the file could reveal that."""
    if len(model.labels) > 1:
        logging.getLogger(__name__).info(
            "The samples name no variables, so they are read in the model's order (%s, %s, ...). "
            "The columns of a dimod sample set are often in another: save it with its names.",
            *model.labels[:2],
        )


def spins_of_entries(
    entries: Sequence[tuple[str, object]],
    model: StoredModel,
    *,
    omits_zeros: bool | None = None,
    source: str = "",
) -> Spins:
    """The spins of a sample that gives each value with a label or a variable's number.

    Args:
        entries: Names and values. Names that are not the model's are ignored.
        model: The model that was sampled.
        omits_zeros: Whether a label that is left out stands for 0. By default it does if no 0 or -1 is listed,
            which tells a list of the ones from a whole list that was cut short.
        source: The text that the entries come from, which must not mention a label that is left out.
    """
    spelling = respellings((name for name, _ in entries), model.labels)
    names = [spelling.get(name, name) for name, _ in entries]
    values = [value for _, value in entries]
    labels = set(model.labels)
    listed = [number_in(str(value)) for name, value in zip(names, values, strict=True) if name in labels]
    if omits_zeros is None:
        omits_zeros = all(number != 0 and not number < -_TOLERANCE for number in listed)
    if omits_zeros and listed:
        missing = labels_left_out(names, model.labels, source)
        names += missing
        values += [0] * len(missing)
    return to_spins([values[column] for column in columns_of(names, model)], model)


def columns_of(names: Sequence[str], model: StoredModel) -> list[int]:
    """Where each spin is among `names`: labels or variable numbers, with other columns besides."""
    spelling = respellings(names, model.labels)
    names = [spelling.get(name, name) for name in names]
    position = {name: column for column, name in enumerate(names)}
    wanted = model.labels
    numbers = {name for name in names if name.isdecimal()}
    if numbers and position.keys().isdisjoint(wanted):
        if len(numbers) not in widths_of(model):
            raise InputError(f"found {len(numbers):,} numbered variables, but {_expected(model)}")
        wanted = [str(number) for number in range(len(numbers))]
    if missing := [name for name in wanted if name not in position]:
        raise InputError(
            f"the sample lacks {len(missing):,} of the model's variables, such as {missing[0]!r}"
        )
    uses = Counter(names)
    if repeated := [name for name in wanted if uses[name] > 1]:
        raise InputError(f"variable {repeated[0]!r} is listed more than once")
    # A larger order has all the labels of a smaller one, so its samples would otherwise pass.
    folded = {label.lower() for label in model.labels}
    shapes = {_DIGITS.sub("0", label) for label in folded}
    others = [name for name in position if name.lower() not in folded]
    if foreign := [name for name in others if _DIGITS.sub("0", name.lower()) in shapes]:
        raise InputError(f"the model has no variable {min(foreign)!r}; is this a sample of another model?")
    return [position[name] for name in wanted[: len(model.labels)]]


def to_spins(values: Sequence[object], model: StoredModel) -> Spins:
    """Bits or spins, as numbers or as text, to spins."""
    numbers = np.array([number_in(str(value)) for value in values])
    ones, zeros, minus_ones = (np.abs(numbers - level) <= _TOLERANCE for level in (1, 0, -1))
    if not (valid := ones | zeros | minus_ones).all():
        index = int(valid.argmin())
        name = model.labels[index] if index < len(model.labels) else f"variable {index}"
        raise InputError(f"{name} is {values[index]!r:.40}, not a bit (0 or 1) or a spin (-1 or +1)")
    if zeros.any() and minus_ones.any():
        raise InputError("the sample has both 0 and -1; use bits (0 and 1) or spins (-1 and +1) throughout")
    return np.where(ones, np.int8(1), np.int8(-1))


def _expected(model: StoredModel) -> str:
    spins = len(model.labels)
    without = f", or {spins:,} without its auxiliaries" if spins != model.num_variables else ""
    return f"the model has {model.num_variables:,} variables{without}"
