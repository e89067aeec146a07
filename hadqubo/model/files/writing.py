"""Writing a model, in the form that the file's extension names."""

import shutil
import zipfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from hadqubo.common.checks import listed, one_of
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, check_writable, whole_file
from hadqubo.model.files.record import ZIP_MEMBER, StoredModel
from hadqubo.model.files.text_forms import json_lines, lp_lines, qubo_lines
from hadqubo.model.problem import Problem
from hadqubo.model.size import KINDS

_Writer = Callable[[BinaryIO, Any, StoredModel], None]

_ZIP_EPOCH = (1980, 1, 1, 0, 0, 0)
_PACKED_ZIP_EPOCH = b"\x00\x00\x21\x00"
_TIME_IN_HEADER = 10


def model_kind(path: FilePath, kind: str | None = None) -> str:
    """The kind of model that `write_model` would put in this file.

    >>> model_kind("h12.qubo"), model_kind("h12.lp"), model_kind("h12.lp", "bqm")
    ('bqm', 'cqm', 'bqm')
    """
    kinds = _form_of(path).kinds
    if kind is None:
        return kinds[0]
    if one_of("kind of model", kind, KINDS) not in kinds:
        fitting = listed((extension for extension, form in _FORMS.items() if kind in form.kinds), "or")
        name = "nonlinear model" if kind == "nonlinear" else kind
        raise InputError(
            f"cannot write {path}: a {Path(path).suffix} file cannot hold a {name}; use {fitting}"
        )
    return kind


def write_model(
    problem: Problem, path: FilePath, *, kind: str | None = None, weights: Mapping[str, float] | None = None
) -> None:
    """Save a model with all that `read_model` needs to decode its samples, whole or not at all.

    Args:
        problem: What to derive the model from.
        path: Ends in ``.bqm``, ``.cqm``, ``.lp``, ``.qubo``, ``.json`` or ``.nl``; see docs/models.md.
        kind: ``bqm``, ``cqm``, ``polynomial`` or ``nonlinear``. By default, the extension decides.
        weights: In place of the tuned ones, as for `Problem.to_bqm`.
    """
    kind = model_kind(path, kind)
    all_weights = {
        name: float(w) for name, w in asdict(problem.tuning.weights.updated(weights or {})).items()
    }
    check_writable(path)
    if kind == "polynomial":
        model = problem.to_polynomial(**all_weights)
        count = problem.system.num_spins
        offset = model.get(frozenset(), 0.0)
    elif kind == "nonlinear":
        model = problem.to_nonlinear(**all_weights)
        count = problem.system.num_spins
        offset = 0.0
    else:
        model = problem.to_bqm(**all_weights) if kind == "bqm" else problem.to_cqm(**all_weights)
        count = len(model.variables)
        offset = (model if kind == "bqm" else model.objective).offset
    record = StoredModel(
        kind=kind,
        formulation=problem.formulation,
        order=problem.order,
        num_variables=count,
        offset=float(offset),
        weights=all_weights,
        labels=problem.variables,
        layout=problem.layout,
        structure=str(problem.structure) if problem.add_border else None,
    )
    with whole_file(path) as file:
        _form_of(path).write(file, model, record)


def _write_zipped(file: BinaryIO, model: Any, record: StoredModel) -> None:
    """Ocean reads its files from the front and zip reads from the back, so one file serves both."""
    with model.to_file() as content:
        with zipfile.ZipFile(content, "a") as archive:
            _erase_times(archive, content)
            archive.writestr(zipfile.ZipInfo(ZIP_MEMBER), record.to_json(), zipfile.ZIP_DEFLATED)
        content.seek(0)
        shutil.copyfileobj(content, file)


def _erase_times(archive: zipfile.ZipFile, content: BinaryIO) -> None:
    """So that equal models give equal files. A member's time stands in its header, and again in the index."""
    for member in archive.infolist():
        member.date_time = _ZIP_EPOCH
        content.seek(member.header_offset + _TIME_IN_HEADER)
        content.write(_PACKED_ZIP_EPOCH)


def _text(lines: Callable[[Any, StoredModel], Iterable[str]]) -> _Writer:
    return lambda file, model, record: file.writelines(f"{line}\n".encode() for line in lines(model, record))


class _Form(NamedTuple):
    kinds: tuple[str, ...]  # the first is the default
    write: _Writer


_FORMS = {
    ".bqm": _Form(("bqm",), _write_zipped),
    ".cqm": _Form(("cqm",), _write_zipped),
    ".lp": _Form(("cqm", "bqm"), _text(lp_lines)),
    ".qubo": _Form(("bqm",), _text(qubo_lines)),
    ".json": _Form(("polynomial", "bqm"), _text(json_lines)),
    ".nl": _Form(("nonlinear",), _write_zipped),
}


def _form_of(path: FilePath) -> _Form:
    if form := _FORMS.get(Path(path).suffix.lower()):
        return form
    raise InputError(f"cannot write {path}: its name must end in {listed(_FORMS, 'or')}")
