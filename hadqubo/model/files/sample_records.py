"""Samples as a record for each variable: the JSON of Gurobi and of CPLEX, and lists of that kind."""

from collections.abc import Iterator
from typing import Any

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.sample_values import at, spins_of_entries

_LIST_KEYS = ("vars", "variables", "cplexsolution", "cplexsolutions", "solution", "sample", "values")
_NAME_KEYS = ("varname", "name", "variable", "var", "label")
_VALUE_KEYS = ("x", "value", "val", "varvalue", "primal", "solution")
_POOL_KEYS = ("poolnx", "xn")  # Gurobi's values in every solution that it kept


def records_in(data: Any) -> list[Any] | None:
    """The records of one solution, if `data` is a list of them or holds one."""
    while isinstance(data, dict):
        data = _field(data, _LIST_KEYS)
    if isinstance(data, list) and data and isinstance(_name_and_value(data[0])[0], str):
        return data if _name_and_value(data[0])[1] is not None else None
    return None


def record_samples(records: list[Any], model: StoredModel) -> Iterator[Spins]:
    """The spins of a solution, or of each in Gurobi's pool."""
    names = []
    columns = list[list[object]]()
    for number, record in enumerate(records, start=1):
        name, value = _name_and_value(record)
        pool = _field(record, _POOL_KEYS) if isinstance(record, dict) else None
        values = pool if isinstance(pool, list) and pool else [value]
        with at(f"record {number}"):
            if not isinstance(name, str) or value is None:
                raise InputError(f"expected a variable's name and its value, not {record!r:.60}")
            if columns and len(values) != len(columns[0]):
                raise InputError(
                    f"it has {len(values):,} values, but the first record has {len(columns[0]):,}"
                )
        names.append(name)
        columns.append(values)
    is_gurobi = isinstance(records[0], dict) and "VarName" in records[0]
    for sample in zip(*columns, strict=True):
        yield spins_of_entries(list(zip(names, sample, strict=True)), model, omits_zeros=is_gurobi or None)


def _name_and_value(record: Any) -> tuple[object, object]:
    if isinstance(record, dict):
        value = _field(record, _VALUE_KEYS)
        return _field(record, _NAME_KEYS), None if isinstance(value, dict | list) else value
    if isinstance(record, list) and len(record) == 2 and str(record[0]).isidentifier():
        return record[0], record[1]
    return None, None


def _field(record: dict[str, Any], keys: tuple[str, ...]) -> Any:
    folded = {key.lower(): value for key, value in record.items()}
    return next((folded[key] for key in keys if key in folded), None)
