"""The formulations by name."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from hadqubo.common.checks import one_of
from hadqubo.common.errors import InputError
from hadqubo.formulations import baumert_hall, completion, goethals_seidel, spin_vectors, turyn, williamson
from hadqubo.matrix.orders import check_order
from hadqubo.matrix.partial import as_partial
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size


@dataclass(frozen=True)
class Formulation:
    """Functions of an order. The first two take the same keyword options.

    Attributes:
        state: Builds the problem.
        size: Gives its counts by formula, and raises if the order or an option does not fit.
        variants: The sets of options that a search may choose among at an order.
    """

    state: Callable[..., Problem]
    size: Callable[..., Size]
    variants: Callable[[int], Iterable[Mapping[str, Any]]] = lambda _: [{}]

    @cached_property
    def options(self) -> list[str]:
        return list(inspect.signature(self.state).parameters)[1:]


FORMULATIONS = {
    "spin-vectors": Formulation(spin_vectors.spin_vectors, spin_vectors.size),
    "williamson": Formulation(williamson.williamson, williamson.size),
    "baumert-hall": Formulation(baumert_hall.baumert_hall, baumert_hall.size),
    "turyn": Formulation(turyn.turyn, turyn.size),
    "goethals-seidel": Formulation(
        goethals_seidel.goethals_seidel, goethals_seidel.size, goethals_seidel.variants
    ),
}


def formulate(
    order: int, formulation: str = "spin-vectors", *, known: ArrayLike | None = None, **options: Any
) -> Problem:
    """State the search for a Hadamard matrix as a `Problem`.

    Args:
        order: 1, 2 or a multiple of 4.
        formulation: The structure to assume; docs/formulations.md lists them and their options.
        known: Entries that the matrix must have, with 0 for unknown. They must fit the formulation's
            layout; spin-vectors with no option takes any.
        **options: The formulation's own, such as ``normalize=False``.

    >>> formulate(12, "spin-vectors").to_bqm().num_variables
    726
    """
    subject = f"{formulation} at order {order}"
    if known is not None and formulation == spin_vectors.NAME and not options:
        completion.size(partial := as_partial(known, order)).check_system(subject)
        return completion.completion(partial)
    model_size(order, formulation, **options).check_system(subject)
    problem = FORMULATIONS[formulation].state(int(order), **options)
    return problem if known is None else problem.fix(as_partial(known, order))


def model_size(
    order: int, formulation: str = "spin-vectors", *, known: ArrayLike | None = None, **options: Any
) -> Size:
    """The counts of the problem that `formulate` would build, at any order, without building it.

    >>> model_size(668).variables
    148592926
    """
    order = check_order(order)
    entry = FORMULATIONS[one_of("formulation", formulation, FORMULATIONS)]
    for option in options:
        if option not in entry.options:
            owners = [name for name, other in FORMULATIONS.items() if option in other.options]
            hint = f"; it belongs to {' and '.join(owners)}" if owners else ""
            raise InputError(f"the formulation {formulation} has no option {option!r}{hint}")
    if known is None:
        return entry.size(order, **options)
    if formulation == spin_vectors.NAME and not options:
        return completion.size(as_partial(known, order))
    return formulate(order, formulation, known=known, **options).size  # no formula knows what fixing leaves
