"""Reading "exactly k of these" from a user's groups or from a CQM's constraints."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

import dimod
import numpy as np

from hadqubo.common.checks import whole_number
from hadqubo.common.errors import InputError
from hadqubo.model.system import Group, check_groups

LabelledGroup: TypeAlias = tuple[Iterable[Hashable], int]


def index_groups(groups: Iterable[LabelledGroup], variables: Sequence[Hashable]) -> list[Group]:
    """The groups by position in `variables`, checked to be disjoint and possible.

    Args:
        groups: Pairs ``(labels, k)``: exactly k of these are 1.
        variables: The model's labels, in order.

    Raises:
        InputError: If a group is malformed, names an unknown variable, overlaps another or cannot hold.

    >>> index_groups([("ca", 1)], ["a", "b", "c"])
    [Group(members=array([0, 2]), ones=1)]
    """
    if not isinstance(groups, Iterable):
        raise InputError(f"groups must be a list of pairs (variables, count), not {groups!r}")
    position = {variable: index for index, variable in enumerate(variables)}
    indexed = []
    for number, group in enumerate(groups, start=1):
        try:
            labels, ones = group
            members = [position[label] for label in labels]
        except KeyError as error:
            raise InputError(f"group {number} names {error}, which is not a variable of the model") from None
        except (TypeError, ValueError):
            raise InputError(f"group {number} must be a pair (variables, count), not {group!r}") from None
        count = whole_number(f"the count of group {number}", ones, least=None)
        # A set's order changes between processes, and the seed alone should decide the samples.
        indexed.append(Group(np.array(sorted(members), np.int64), count))
    check_groups(indexed, variables)
    return indexed


def split_cqm(cqm: dimod.ConstrainedQuadraticModel) -> tuple[dimod.BinaryQuadraticModel, list[LabelledGroup]]:
    """The objective in bits, and a group for each constraint.

    Raises:
        InputError: If a variable is not binary or spin, or the constraints are not disjoint, hard
            equalities of the form "exactly k of these are 1".
    """
    model = dimod.QuadraticModel()
    for variable in cqm.variables:
        if cqm.vartype(variable) not in (dimod.BINARY, dimod.SPIN):
            kind = cqm.vartype(variable).name.lower()
            raise InputError(
                f"variable {variable!r} is {kind}; pair exchange takes binary and spin variables"
            )
        model.add_variable(cqm.vartype(variable), variable)
    model.add_linear_from(cqm.objective.iter_linear())
    model.add_quadratic_from(cqm.objective.iter_quadratic())
    model.offset = cqm.objective.offset
    bits = model.spin_to_binary(inplace=True)
    bqm = dimod.BinaryQuadraticModel(dimod.BINARY)
    bqm.add_linear_from(bits.iter_linear())
    bqm.add_quadratic_from(bits.iter_quadratic())
    bqm.offset = bits.offset
    groups = {label: _as_group(cqm, label, constraint) for label, constraint in cqm.constraints.items()}
    owners: dict[Hashable, Hashable] = {}
    for label, (members, _) in groups.items():
        for variable in members:
            if owners.setdefault(variable, label) != label:
                raise _refusal(label, f"overlaps constraint {owners[variable]!r} in variable {variable!r}")
    return bqm, list(groups.values())


def as_cqm_bits(samples: Any, cqm: dimod.ConstrainedQuadraticModel) -> Any:
    """Samples of a CQM, which may mix bits with spins, in the bits of `split_cqm`."""
    try:
        values, variables = dimod.as_samples(samples)
    except (TypeError, ValueError):
        return samples  # refused later, in the same words as for a BQM
    spins = {variable for variable in cqm.variables if cqm.vartype(variable) is dimod.SPIN}
    is_spin = np.array([variable in spins for variable in variables], bool)
    return np.where(is_spin & (values == -1), 0, values), variables


def _refusal(label: Hashable, reason: str) -> InputError:
    return InputError(
        f"constraint {label!r} {reason}; pair exchange keeps only disjoint equalities of the form "
        "'exactly k of these variables are 1', so put this one in the objective as a penalty"
    )


def _as_group(cqm: dimod.ConstrainedQuadraticModel, label: Hashable, constraint: Any) -> LabelledGroup:
    left = constraint.lhs
    if constraint.sense is not dimod.sym.Sense.Eq:
        raise _refusal(label, "is an inequality")
    if left.is_soft():
        raise _refusal(label, "is soft")
    if any(bias for *_, bias in left.iter_quadratic()):
        raise _refusal(label, "is quadratic")
    steps = {}
    total = constraint.rhs - left.offset
    for variable, bias in left.iter_linear():
        is_spin = cqm.vartype(variable) is dimod.SPIN
        total += bias * is_spin
        if bias:
            steps[variable] = bias * (1 + is_spin)
    if len(set(steps.values())) > 1:
        raise _refusal(label, "has unequal coefficients")
    ones = float(total / next(iter(steps.values()), 1))
    if not np.isfinite(ones) or abs(ones - round(ones)) > 1e-9 or not 0 <= round(ones) <= len(steps):
        raise InputError(
            f"constraint {label!r} cannot hold: it asks for {ones:g} ones among {len(steps)} variables"
        )
    return list(steps), round(ones)
