"""A problem by name, which is built only if it is needed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hadqubo.common.arrays import Matrix
from hadqubo.formulations.groups import Structure
from hadqubo.formulations.orbits import Subgroup
from hadqubo.formulations.registry import FORMULATIONS, UNSTRUCTURED, formulate, size_by_formula
from hadqubo.model.blocks import MOST_BLOCKS, blocks_of
from hadqubo.model.difficulty import rarity
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size

_USUAL_RARITY_PER_RESIDUAL = 4
_MOST_WEIGHED = 45  # residuals; building a larger problem just to weigh it would take longer than its turn


@dataclass(frozen=True, eq=False)
class Statement:
    """The arguments of `formulate`, or a problem that the user has already stated.

    Attributes:
        order: The number of rows.
        formulation: Its name.
        options: Its keyword options, and ``known``.
        given: The user's own problem, if it is one.
    """

    order: int
    formulation: str
    options: Mapping[str, Any]
    given: Problem | None = None

    @classmethod
    def of(cls, problem: Problem, known: Matrix | None = None) -> Statement:
        """For a user's own problem, with any known entries fixed."""
        return cls(problem.order, problem.formulation, {}, problem if known is None else problem.fix(known))

    def __str__(self) -> str:
        return f"{self.formulation} at order {self.order}"

    @cached_property
    def problem(self) -> Problem:
        """The problem itself."""
        return self.given or formulate(self.order, self.formulation, **self.options)

    @cached_property
    def size(self) -> Size:
        """Its counts. Reading this raises an `InputError` if the order or an option does not fit."""
        if self.given:
            return self.given.size
        known = self.options.get("known")
        return size_by_formula(self.order, self.formulation, known, self._own_options) or self.problem.size

    @cached_property
    def block_sizes(self) -> Sequence[int]:
        """The spins in each of the blocks that share no product."""
        if self.is_unstructured:
            return ()
        size = self.size
        if "problem" not in vars(self) and not self.given and len(size.blocks) <= MOST_BLOCKS:
            return size.blocks  # by formula
        return [len(block) for block in blocks_of(self.problem.system, self.problem.sequences.values())]

    @cached_property
    def subgroup(self) -> Subgroup | None:
        """The multipliers, if the formulation has such a thing."""
        describe = None if self.given else FORMULATIONS[self.formulation].subgroup
        return describe(self.order, **self._own_options) if describe else None

    @cached_property
    def structure(self) -> Structure | None:
        """The group that the blocks live on, if they can be lifted through its quotients."""
        if self.given:
            return self.given.structure if isinstance(self.given.structure, Structure) else None
        describe = FORMULATIONS[self.formulation].structure
        return describe(self.order, **self.options) if describe and "known" not in self.options else None

    @property
    def structure_name(self) -> str | None:
        """Its name, unless the multipliers say it all."""
        return str(self.structure) if self.structure and not self.subgroup else None

    @cached_property
    def rarity(self) -> float:
        """-log₂ of the share of all states that are solutions; infinite if the coefficients rule them out."""
        size = self.size
        if size.rarity is not None:
            return size.rarity
        if size.independent > _MOST_WEIGHED:
            return _USUAL_RARITY_PER_RESIDUAL * size.independent
        return rarity(self.problem.system)

    @property
    def multipliers(self) -> list[int] | None:
        """The generators of that subgroup."""
        return list(self.subgroup.generators) if self.subgroup else None

    @property
    def is_unstructured(self) -> bool:
        """Whether any matrix with the known entries is a solution, once it is normalised if none are known."""
        if self.given:
            return self.given.entrywise
        if self.options.get("skew") or self.options.get("symmetric"):
            return False
        return self.formulation == UNSTRUCTURED and not ("known" in self.options and self._own_options)

    @property
    def _own_options(self) -> dict[str, Any]:
        return {name: value for name, value in self.options.items() if name != "known"}
