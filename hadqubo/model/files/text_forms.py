"""The lines of LP, QUBO and JSON model files. Each keeps the model's variable order and exact biases."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from hadqubo.model.files.record import StoredModel


def lp_lines(model: Any, record: StoredModel) -> Iterator[str]:
    """The LP form of a BQM or a CQM.

    Readers number variables as they meet them, and `dimod.lp.dump` leaves out zero linear terms.
    Listing them all keeps a solver's variable order equal to the model's.
    """
    objective, constraints = (model.objective, model.constraints) if record.kind == "cqm" else (model, {})
    yield from _header("\\", record)
    yield from ("Minimize", " obj:")
    yield from _linear_terms(objective.iter_linear())
    if not objective.is_linear():
        yield " + ["
        yield from (f" {_signed(2 * bias)} {u} * {v}" for u, v, bias in objective.iter_quadratic())
        yield " ]/2"
    yield from (f" {_signed(record.offset)}", "Subject To")
    for label, equality in constraints.items():
        yield f" {label}:"
        yield from _linear_terms(equality.lhs.iter_linear())
        yield f" = {_exact(equality.rhs)}"
    yield "Binary"
    yield from (f" {variable}" for variable in model.variables)
    yield "End"


def qubo_lines(bqm: Any, record: StoredModel) -> Iterator[str]:
    """qbsolv's form: every variable's bias, then the couplers above the diagonal, numbered from 0."""
    linear, (rows, columns, biases), _ = bqm.to_numpy_vectors(list(bqm.variables))
    low = np.minimum(rows, columns)
    high = np.maximum(rows, columns)
    by_row = np.lexsort((high, low))
    yield from _header("c", record)
    yield "c The offset is not among the terms below: add it to their sum to get the energy."
    yield f"p qubo 0 {len(linear)} {len(linear)} {len(biases)}"
    yield from (f"{i} {i} {_exact(bias)}" for i, bias in enumerate(linear))
    for i, j, bias in zip(low[by_row], high[by_row], biases[by_row], strict=True):
        yield f"{i} {j} {_exact(bias)}"


def json_lines(model: Any, record: StoredModel) -> Iterator[str]:
    """The record, with ``variables`` and with ``terms`` as ``[[labels], bias]``, the offset left out."""
    terms: Iterable[tuple[list[str], float]]
    if record.kind == "polynomial":
        variables = record.labels
        terms = ((sorted(term), bias) for term, bias in model.items() if term)  # sets have no fixed order
    else:
        variables = list(model.variables)
        linear = (([v], bias) for v, bias in model.iter_linear())
        terms = chain(linear, (([u, v], bias) for u, v, bias in model.iter_quadratic()))
    yield f"{record.to_json().removesuffix('}')},"
    yield f'"vartype":"BINARY","variables":{json.dumps(variables)},"terms":['
    yield from ("," * bool(number) + json.dumps(term) for number, term in enumerate(terms))
    yield "]}"


def _header(mark: str, record: StoredModel) -> Iterator[str]:
    yield f"{mark} {record.formulation} at order {record.order}; `hadqubo decode` needs these comments."
    yield f"{mark} offset {record.offset!r}"
    yield from record.to_comments(mark)


def _linear_terms(terms: Iterable[tuple[str, float]]) -> Iterator[str]:
    return (f" {_signed(bias)} {variable}" for variable, bias in terms)


def _signed(number: float) -> str:
    return f"{'-' if number < 0 else '+'} {_exact(abs(number))}"


@lru_cache(maxsize=256)
def _exact(number: float) -> str:
    """The shortest digits that read back as `number`, with no exponent, which some readers lack."""
    return np.format_float_positional(number + 0.0, trim="-")
