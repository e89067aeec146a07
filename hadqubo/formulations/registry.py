"""The formulations by name."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from hadqubo.common.errors import InputError
from hadqubo.common.registry import Registry
from hadqubo.formulations import (
    baumert_hall,
    bordered,
    completion,
    goethals_seidel,
    propus,
    spin_vectors,
    turyn,
    williamson,
)
from hadqubo.formulations.groups import Structure
from hadqubo.formulations.orbits import Subgroup
from hadqubo.matrix.orders import check_order
from hadqubo.matrix.partial import as_partial
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size

UNSTRUCTURED = spin_vectors.NAME


@dataclass(frozen=True)
class Formulation:
    """A way to state the search at each order that it fits.

    Attributes:
        state: Builds the problem, from the order and any keyword options. It raises an `InputError` if
            they do not fit.
        size: From the same arguments, the counts by formula, with the same refusals. Without it, the
            problem is built to count it.
        variants: The sets of options that a search may choose among at an order.
        repeats_another: Whether such a variant is another formulation's problem under a new name.
        subgroup: From the same arguments as `state`, the multipliers that a result should report.
        structure: Likewise, the group that the blocks live on, if they can be lifted through its quotients.
        first_needed: Below this order the others are quick, so ``auto`` does not spend time on it.
        known_good_variants: Variants that a lift is known to solve in about a second. They go first, alone.
        derived_variants: More variants, which take so long to list that a search waits until it needs them.
        properties: Which of ``skew`` and ``symmetric`` it can give: through an option of that name, or else
            always. One that always does is chosen by ``auto`` only if that property is asked for.
    """

    state: Callable[..., Problem]
    size: Callable[..., Size] | None = None
    variants: Callable[[int], Iterable[Mapping[str, Any]]] = lambda order: [{}]
    repeats_another: Callable[[int, Mapping[str, Any]], bool] = lambda order, variant: False
    subgroup: Callable[..., Subgroup | None] | None = None
    structure: Callable[..., Structure | None] | None = None
    first_needed: int = 1
    known_good_variants: Callable[[int], Iterable[Mapping[str, Any]]] = lambda order: []
    derived_variants: Callable[[int], Iterable[Mapping[str, Any]]] = lambda order: []
    properties: Collection[str] = ()

    @property
    def fixed_properties(self) -> list[str]:
        """Those that all of its matrices have."""
        return [name for name in self.properties if name not in self.options]

    @cached_property
    def options(self) -> list[str]:
        """The names of its keyword options."""
        return list(inspect.signature(self.state).parameters)[1:]


class _Formulations(Registry[Formulation]):
    def __getitem__(self, name: str) -> Formulation:
        """A ``package.module:name`` may also be the function that states the problem."""
        return _as_formulation(super().__getitem__(name))


FORMULATIONS = _Formulations(
    "formulation",
    {
        spin_vectors.NAME: Formulation(
            spin_vectors.spin_vectors, spin_vectors.size, properties=("skew", "symmetric")
        ),
        williamson.NAME: Formulation(williamson.williamson, williamson.size),
        baumert_hall.NAME: Formulation(baumert_hall.baumert_hall, baumert_hall.size),
        turyn.NAME: Formulation(turyn.turyn, turyn.size),
        goethals_seidel.NAME: Formulation(
            goethals_seidel.goethals_seidel,
            goethals_seidel.size,
            variants=goethals_seidel.variants,
            derived_variants=goethals_seidel.derived_variants,
            repeats_another=goethals_seidel.is_williamson,
            subgroup=goethals_seidel.checked_subgroup,
            structure=goethals_seidel.structure_of,
            properties=("skew",),
        ),
        bordered.NAME: Formulation(
            bordered.bordered,
            bordered.size,
            variants=bordered.variants,
            first_needed=332,
            known_good_variants=bordered.known_good_variants,
            derived_variants=bordered.derived_variants,
            subgroup=bordered.checked_subgroup,
            structure=bordered.named_structure,
        ),
        propus.NAME: Formulation(
            propus.propus,
            propus.size,
            variants=propus.variants,
            subgroup=propus.checked_subgroup,
            properties=("symmetric",),
        ),
    },
)


def register_formulation(name: str, formulation: Formulation | Callable[..., Problem]) -> None:
    """Offer a formulation to ``formulation=`` everywhere, and to the planner.

    Args:
        name: Any that is not taken.
        formulation: A function from the order, and any keyword options, to a `Problem`. It raises an
            `InputError` for an order that does not fit. Or a `Formulation`, to say more.
    """
    FORMULATIONS.add(name, _as_formulation(formulation))


def _as_formulation(given: object) -> Formulation:
    if isinstance(given, Formulation):
        return given
    if not callable(given):
        raise InputError(f"{given!r} is not a formulation; give a function from the order to a Problem")
    return Formulation(given)


def all_options() -> list[str]:
    """The options of every formulation."""
    return list(dict.fromkeys(option for name in FORMULATIONS for option in FORMULATIONS[name].options))


def formulation_of(structure: str) -> str:
    """The formulation that a named structure belongs to."""
    return bordered.NAME if Structure.parse(structure).border else goethals_seidel.NAME


def owners_of(option: str) -> list[str]:
    """The formulations that have this option."""
    return [name for name in FORMULATIONS if option in FORMULATIONS[name].options]


def formulate(
    order: int, formulation: str = "spin-vectors", *, known: ArrayLike | None = None, **options: Any
) -> Problem:
    """State the search for a Hadamard matrix as a `Problem`.

    Args:
        order: 1, 2 or a multiple of 4.
        formulation: The structure to assume, such as ``"goethals-seidel"``.
        known: Entries that the matrix must have, with 0 for unknown. They must fit the formulation's
            layout; spin-vectors with no option takes any.
        **options: The formulation's own, such as ``normalize=False``.

    Returns:
        The problem, from which every model can be derived.

    Raises:
        InputError: The order or an option does not fit, or the problem is too large to build.

    >>> formulate(12, "spin-vectors").to_bqm().num_variables
    726
    """
    order = check_order(order)
    entry = _with_options(formulation, options)
    subject = f"{formulation} at order {order}"
    if known is not None and formulation == UNSTRUCTURED and not options:
        partial = as_partial(known, order)
        completion.size(partial).check_system(subject)
        return completion.completion(partial)
    if entry.size:
        entry.size(order, **options).check_system(subject)
    problem = entry.state(order, **options)
    if not isinstance(problem, Problem) or problem.order != order:
        raise InputError(f"the formulation {formulation} gave {problem!r}, not a Problem of order {order}")
    return problem if known is None else problem.fix(as_partial(known, order))


def model_size(
    order: int, formulation: str = "spin-vectors", *, known: ArrayLike | None = None, **options: Any
) -> Size:
    """Count the problem that `formulate` would build from the same arguments, at any order.

    Returns:
        Its spins, residuals, auxiliary variables and couplers. Where a formula gives them, nothing is built.

    Raises:
        InputError: The order or an option does not fit.

    >>> model_size(668).variables
    148592926
    """
    return size_by_formula(order, formulation, known, options) or (
        formulate(order, formulation, known=known, **options).size
    )


def size_by_formula(
    order: int, formulation: str, known: ArrayLike | None, options: Mapping[str, Any]
) -> Size | None:
    """The counts, or None if only building the problem can tell them."""
    order = check_order(order)
    entry = _with_options(formulation, options)
    if known is None:
        return entry.size(order, **options) if entry.size else None
    return completion.size(as_partial(known, order)) if formulation == UNSTRUCTURED and not options else None


def _with_options(name: str, options: Mapping[str, Any]) -> Formulation:
    entry = FORMULATIONS[name]
    for option in options:
        if option not in entry.options:
            hint = f"; it belongs to {' and '.join(owners)}" if (owners := owners_of(option)) else ""
            raise InputError(f"the formulation {name} has no option {option!r}{hint}")
    return entry
