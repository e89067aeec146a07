"""What every model file carries besides its biases: all that is needed to decode a sample."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.checks import one_of, whole_number
from hadqubo.common.errors import InputError
from hadqubo.common.files import check_format_version
from hadqubo.model.size import KINDS
from hadqubo.model.symbols import FIRST_SPIN, Symbols, substitute

FORMAT_VERSION = 2
"""Version 2 adds `structure`. A record without one is written as version 1, which older releases read."""

ZIP_MEMBER = "hadqubo.json"
COMMENT_TAG = "hadqubo: "
_LINE_LENGTH = 200  # some solvers read lines into a fixed buffer


@dataclass(frozen=True, eq=False)
class StoredModel:
    """The record in a model file.

    Attributes:
        kind: ``bqm``, ``cqm``, ``polynomial`` or ``nonlinear``.
        formulation: The name of the formulation that stated the problem.
        order: The number of rows of the matrix.
        num_variables: The spins, and the auxiliaries that follow them.
        offset: The model's constant term.
        weights: The penalty weights that it was built with.
        labels: The names of the spins, which are the model's first variables.
        layout: Each entry of the matrix as a symbol; see `hadqubo.model.symbols`.
        structure: If the layout leaves a border open, the name of the structure for which to search for it.
    """

    kind: str
    formulation: str
    order: int
    num_variables: int
    offset: float
    weights: dict[str, float]
    labels: list[str]
    layout: Symbols
    structure: str | None = None

    def matrix_at(self, spins: Integers) -> Matrix:
        """The matrix for spins given in the order of `labels`. It is not checked."""
        if np.shape(spins) != (len(self.labels),):
            raise InputError(f"expected {len(self.labels):,} spins, not an array of shape {np.shape(spins)}")
        return substitute(self.layout, spins).astype(np.int_, copy=False)

    def to_json(self) -> str:
        """One JSON object with no spaces, so that trimming a line of it loses nothing."""
        record = {"format_version": FORMAT_VERSION, **vars(self), "layout": self.layout.tolist()}
        if not self.structure:
            record["format_version"] = 1
            del record["structure"]
        return json.dumps(record, separators=(",", ":")).replace(" ", r"\u0020")

    def to_comments(self, mark: str) -> Iterator[str]:
        """The JSON, cut into comment lines that start with `mark`."""
        text = self.to_json()
        start = f"{mark} {COMMENT_TAG}"
        room = _LINE_LENGTH - len(start)
        return (start + text[at : at + room] for at in range(0, len(text), room))

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> StoredModel:
        """Check a parsed record, which may have been edited or cut short."""
        check_format_version(record.get("format_version"), FORMAT_VERSION)
        try:
            if missing := [field.name for field in fields(cls)[:-1] if field.name not in record]:
                raise InputError(f"it lacks {missing[0]!r}")
            labels = _labels(record["labels"])
            order = whole_number("the order", record["order"])
            return cls(
                one_of("kind", record["kind"], KINDS),
                str(record["formulation"]),
                order,
                whole_number("num_variables", record["num_variables"], least=len(labels)),
                float(record["offset"]),
                dict(record["weights"]),
                labels,
                _layout(record["layout"], order, len(labels)),
                record.get("structure"),
            )
        except (TypeError, ValueError, OverflowError) as error:
            raise damaged(error) from None


def damaged(cause: object) -> InputError:
    """The error for a record that is there but cannot be used."""
    return InputError(f"the model's record is damaged ({cause}); write the file again with `hadqubo model`")


def _labels(labels: object) -> list[str]:
    if not isinstance(labels, list) or len({v for v in labels if isinstance(v, str)}) != len(labels):
        raise InputError("the labels must be distinct strings")
    return labels


def _layout(rows: list[list[int]], order: int, num_spins: int) -> Symbols:
    if len(rows) != order or len({len(row) for row in rows}) != 1:
        raise InputError(f"the layout must have {order} rows of one length")
    layout = np.array(rows)
    bound = FIRST_SPIN + num_spins
    if layout.ndim != 2 or layout.dtype.kind != "i" or not -bound < layout.min() <= layout.max() < bound:
        raise InputError("the layout holds an entry that is neither a constant nor one of the spins")
    return layout
