"""Writing the suite's models, manifest and page into a folder."""

import hashlib
import json
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hadqubo.bench.graded_suite.instances import GRADES, INSTANCES, Instance
from hadqubo.bench.graded_suite.page import page
from hadqubo.common.checks import counted
from hadqubo.common.errors import InputError
from hadqubo.common.files import FilePath, whole_file
from hadqubo.model.files import read_model

FORMAT_VERSION = 1

_FORMS_WITHOUT_OFFSET = ("qubo", "json")


def suite(folder: FilePath) -> dict[str, Any]:
    """Write a graded suite of Hadamard models for other solvers; docs/suite.md describes it.

    With the same versions of hadqubo and its dependencies, every run writes the same bytes.

    Args:
        folder: Made if need be. Files of other names in it are left alone.

    Returns:
        The manifest, which is also saved as ``manifest.json``.

    Raises:
        InputError: If the folder cannot be written, or has a different file under one of the suite's names.
            No file is ever replaced.

    >>> with TemporaryDirectory() as folder:
    ...     suite(folder)["instances"][0]["file"]
    '1-trivial-004-spin-vectors-bqm.bqm'
    """
    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".hadqubo-", dir=folder) as scratch:
            manifest = _write_all(Path(scratch))
            contents = {path.name: path.read_bytes() for path in sorted(Path(scratch).iterdir())}
        present = [name for name in contents if os.path.lexists(folder / name)]
        different = [name for name in present if not _holds(folder / name, contents[name])]
    except OSError as error:
        raise InputError(f"cannot write into the folder {folder}: {error.strerror or error}") from None
    if different:
        raise InputError(
            f"the suite would replace {counted(len(different), 'file')} in {folder}, such as {different[0]}, "
            "so nothing was written; name another folder, or move what is in the way"
        )
    for name, content in contents.items():
        if name not in present:
            with whole_file(folder / name) as file:
                file.write(content)
    return manifest


def _write_all(folder: Path) -> dict[str, Any]:
    entries = [_write_model(instance, folder / instance.file_name) for instance in INSTANCES]
    manifest = {"format_version": FORMAT_VERSION, "grades": dict(GRADES), "instances": entries}
    (folder / "manifest.json").write_bytes(f"{json.dumps(manifest, indent=1)}\n".encode())
    (folder / "README.md").write_bytes(page(manifest).encode())
    return manifest


def _write_model(instance: Instance, path: Path) -> dict[str, Any]:
    """Gives its entry in the manifest."""
    problem = instance.problem()
    problem.write_model(path, instance.kind)
    stored = read_model(path)
    content = path.read_bytes()
    return {
        "file": path.name,
        "grade": instance.grade,
        "order": instance.order,
        "formulation": instance.formulation,
        "options": json.loads(json.dumps(instance.options)),
        "kind": instance.kind,
        "variables": stored.num_variables,
        "spins": problem.system.num_spins,
        "residuals": problem.system.residuals.count,
        "constraints": len(problem.groups) if instance.kind == "cqm" else 0,
        "optimum": 0 if instance.has_solution else None,
        "lower_bound": 0,
        "target": -stored.offset if instance.extension in _FORMS_WITHOUT_OFFSET else 0,
        "source": instance.source,
        "bytes": len(content),
        "sha256": hashlib.sha256(content).hexdigest(),
    }


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
