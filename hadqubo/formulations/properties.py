"""Which formulations give a skew or a symmetric matrix, and with what options."""

from collections.abc import Mapping
from typing import Any

from hadqubo.common.checks import listed
from hadqubo.common.errors import InputError
from hadqubo.formulations import goethals_seidel, propus
from hadqubo.formulations.registry import FORMULATIONS, UNSTRUCTURED, formulate
from hadqubo.matrix.properties import PROPERTIES
from hadqubo.model.problem import Problem

_ON_BLOCKS = {"skew": goethals_seidel.NAME, "symmetric": propus.NAME}
_ENTRYWISE_REACH = 24  # up to this order, spin vectors stand in where the blocks do not fit


def wanted_property(skew: object, symmetric: object) -> str | None:
    """``"skew"``, ``"symmetric"`` or None, from the two keywords.

    Raises:
        InputError: Both are true, or one is no truth value.
    """
    for name, value in (("skew", skew), ("symmetric", symmetric)):
        if str(value) not in ("True", "False", "None"):
            raise InputError(f"{name} must be True or False, not {str(value)[:40]!r}")
    if skew and symmetric:
        raise InputError("no matrix above order 1 is both skew and symmetric; ask for one or the other")
    return "skew" if skew else "symmetric" if symmetric else None


def formulation_for(wanted: str, order: int, options: Mapping[str, Any]) -> str:
    """What ``auto`` means for a matrix with that property.

    >>> formulation_for("symmetric", 92, {}), formulation_for("skew", 8, {})
    ('propus', 'spin-vectors')
    """
    if options.keys() - {"known", "normalize"}:
        return _ON_BLOCKS[wanted]
    is_small_and_even = order <= _ENTRYWISE_REACH and order % 8 != 4
    return UNSTRUCTURED if options or is_small_and_even else _ON_BLOCKS[wanted]


def options_for(wanted: str, order: int, formulation: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with any more that make this formulation give that property.

    Raises:
        InputError: It cannot give the property.
    """
    entry = FORMULATIONS[formulation]
    if "vectors" in options:
        raise InputError(f"a set of vectors is no square matrix, so it cannot be {wanted}; leave out one")
    if wanted not in entry.properties:
        check_layout(wanted, formulate(order, formulation, **options))
    added = {wanted: True} if wanted in entry.properties and wanted in entry.options else {}
    if formulation == UNSTRUCTURED and "known" in options:
        added["normalize"] = False
    return added | dict(options)


def check_layout(wanted: str, problem: Problem) -> None:
    """Refuse a problem unless every value of its spins gives that property. The tests suit symbols too."""
    if not PROPERTIES[wanted](problem.layout):
        able = listed((name for name in FORMULATIONS if wanted in FORMULATIONS[name].properties), "or")
        raise InputError(
            f"the array of {problem} is not {wanted}; use one that is, such as the formulation {able}"
        )
