"""A problem as plain JSON values, so that a journal can go on with it where its Python code is absent."""

import base64
import zlib
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.errors import InputError
from hadqubo.common.files import MAX_FILE_BYTES
from hadqubo.model.forms import Forms
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.symbols import FIRST_SPIN
from hadqubo.model.system import Group, ResidualSystem
from hadqubo.model.tuning import Tuning, Weights


def problem_to_record(problem: Problem) -> dict[str, Any]:
    """All that a search needs of a square problem."""
    system = problem.system
    return {
        "formulation": problem.formulation,
        "order": problem.order,
        "labels": list(system.labels),
        "residuals": _forms_to_record(system.residuals),
        "guides": _forms_to_record(system.guides),
        "unit": system.unit,
        "groups": [[np.asarray(members).tolist(), ones] for members, ones in system.groups],
        "num_implied": system.num_implied,
        "layout": _packed(problem.layout),
        "size": asdict(problem.size),
        "tuning": asdict(problem.tuning),
        "entrywise": problem.entrywise,
        "sequences": {name: row.tolist() for name, row in problem.sequences.items()},
    }


def problem_from_record(record: Mapping[str, Any]) -> Problem:
    """The inverse of `problem_to_record`."""
    try:
        system = ResidualSystem(
            labels=record["labels"],
            residuals=_forms_from_record(record["residuals"]),
            unit=record["unit"],
            groups=[Group(np.array(members, np.int64), ones) for members, ones in record["groups"]],
            guides=_forms_from_record(record["guides"]),
            num_implied=record["num_implied"],
        )
        layout = _unpacked(record["layout"]).reshape(record["order"], record["order"])
        if max(np.abs(layout).max(), system.residuals.second.max(initial=0)) >= FIRST_SPIN + system.num_spins:
            raise ValueError("it uses more spins than it names")
        tuning = record["tuning"]
        return Problem(
            record["formulation"],
            record["order"],
            system,
            partial(np.copy, layout),
            Size(**record["size"]),
            Tuning(Weights(**tuning["weights"]), tuple(tuning["beta_range"]), tuning["num_sweeps"]),
            entrywise=record["entrywise"],
            sequences={name: np.array(row) for name, row in record["sequences"].items()},
        )
    except (KeyError, TypeError, ValueError, zlib.error) as error:
        raise InputError(f"the stored problem is damaged ({error})") from None


def _forms_to_record(forms: Forms) -> dict[str, Any]:
    return {
        "count": forms.count,
        "terms": _packed(np.array([forms.row, forms.first, forms.second, forms.weight])),
    }


def _forms_from_record(record: Mapping[str, Any]) -> Forms:
    return Forms(record["count"], *_unpacked(record["terms"]).reshape(4, -1))


def _packed(array: Integers) -> str:
    return base64.b64encode(zlib.compress(array.astype("<i8").tobytes())).decode()


def _unpacked(text: str) -> Integers:
    content = zlib.decompressobj().decompress(base64.b64decode(text), MAX_FILE_BYTES)
    return np.frombuffer(content, "<i8").astype(np.int64)
