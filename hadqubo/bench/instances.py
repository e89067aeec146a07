"""A user's own models, each with the energy that counts as a success."""

from __future__ import annotations

import hashlib
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import dimod
import numpy as np

from hadqubo.bench.instance_files import FORMS, read_instance_file
from hadqubo.common.arrays import Floats, Spins
from hadqubo.common.errors import InputError
from hadqubo.common.files import naming

_DIGITS = 12  # of the sum of the biases' sizes: more than this is rounding error, or lost in a spreadsheet


@dataclass(frozen=True, eq=False)
class Instance:
    """A model to compare samplers on.

    Args:
        bqm: The model, in bits or spins.
        name: What the rows and the report call it.
        target: A read succeeds at this energy or a lower one. By default, the lowest that any sampler finds.
        is_max_cut: Whether the energy is minus the weight of a cut, so that the report should give cuts.

    Raises:
        InputError: The model is no BQM or is empty, or a bias or the target is not a finite number.

    >>> Instance(dimod.BQM({"a": 1}, {"ab": -3}, 0, "BINARY"), "pair", target=-2).target
    -2.0
    """

    bqm: dimod.BQM
    name: str = "model"
    target: float | None = None
    is_max_cut: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.bqm, dimod.BQM):
            raise InputError(f"an instance must be a BQM or a file's name, not a {type(self.bqm).__name__}")
        vars(self)["bqm"] = dimod.BQM(self.bqm, dtype=np.float64)
        vars(self)["name"] = " ".join(str(self.name).split()) or "model"
        if not self.bqm.num_variables:
            raise InputError("the model has no variables")
        if not math.isfinite(self._scale):
            raise InputError("the model has a bias that is not a finite number")
        if self.target is not None:
            if not isinstance(self.target, Real) or not math.isfinite(self.target):
                raise InputError(f"the target must be a finite number, not {self.target!r}")
            vars(self)["target"] = float(self._rounded(np.array(float(self.target))))

    @cached_property
    def checksum(self) -> str:
        """Of the biases, so that the rows of a model never mix with those of an earlier one of its name."""
        digest = hashlib.sha256(self.bqm.vartype.name.encode())
        for vector in self._vectors:
            digest.update(vector.tobytes())
        return "x" + digest.hexdigest()[:11]  # the letter keeps a spreadsheet from reading a number

    def energies(self, states: Spins) -> Floats:
        """The energy of each row of spins, rounded so that equal energies are equal numbers."""
        values = states if self.bqm.vartype is dimod.SPIN else (states > 0).astype(np.int8)
        return self._rounded(self.bqm.energies((values, list(self.bqm.variables))))

    def _rounded(self, energies: Floats) -> Floats:
        decimals = _DIGITS - math.ceil(math.log10(self._scale or 1))
        return energies.round(min(max(decimals, 0), 300))

    @property
    def _vectors(self) -> list[Floats]:
        linear, quadratic, offset = self.bqm.to_numpy_vectors(list(self.bqm.variables), sort_indices=True)
        return [np.asarray(each, "<f8") for each in (*quadratic[:2], quadratic[2], linear, [offset])]

    @cached_property
    def _scale(self) -> float:
        return float(sum(np.abs(biases).sum() for biases in self._vectors[2:]))


def read_instances(choices: Iterable[Any] | Mapping[str, Any]) -> list[Instance]:
    """Instances from ``FILE[:FORM][:TARGET]``, paths, BQMs and pairs of one with a target; or those by name."""
    if isinstance(choices, Mapping):
        instances = [replace(_instance(choice, name), name=name) for name, choice in choices.items()]
    else:
        instances = [_instance(choice, f"model {number}") for number, choice in enumerate(choices, start=1)]
    names: dict[str, str] = {}
    for instance in instances:
        if instance.checksum in names:  # one of them would be scored on what the other was tuned on
            raise InputError(
                f"{names[instance.checksum]} and {instance.name} are the same model; give it once"
            )
        names[instance.checksum] = instance.name
    return instances


def _instance(choice: Any, name: str) -> Instance:
    if isinstance(choice, Instance):
        return choice
    source, target = choice if isinstance(choice, tuple | list) and len(choice) == 2 else (choice, None)
    if not isinstance(source, str | os.PathLike):
        with naming(name):
            return Instance(source, name, target)
    path, form, typed_target = _split(os.fspath(source))
    with naming(path):
        return _from_file(path, form, typed_target if target is None else target)


def _from_file(path: str, form: str | None, target: Any) -> Instance:
    bqm, form = read_instance_file(path, form)
    instance = Instance(bqm, Path(path).name, target, is_max_cut=form == "gset")
    if not instance.target:
        return instance
    if form == "gset" and target < 0:
        raise InputError(f"a graph's target is a cut, which is not negative; did you mean {-target:.12g}?")
    if form == "beasley" and target > 0:
        raise InputError(f"this QUBO is minimised, and all zeros give 0; did you mean {-target:.12g}?")
    return replace(instance, target=-target) if form == "gset" else instance


def _split(text: str) -> tuple[str, str | None, float | None]:
    """The path, form and target. A colon may also be part of a path."""
    form = None
    target = None
    while ":" in text and not os.path.exists(text):  # noqa: PTH110  (it never raises)
        path, _, last = text.rpartition(":")
        if form is None and last.lower() in FORMS:
            form = last.lower()
        elif target is None and (number := _number(last)) is not None:
            target = number
        elif os.path.isfile(path):  # noqa: PTH113
            raise InputError(f"{path}: {last!r} is neither a target nor one of the forms {', '.join(FORMS)}")
        else:
            break
        text = path
    return text, form, target


def _number(text: str) -> float | None:
    try:
        return float(text.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return None
