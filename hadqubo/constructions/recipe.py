"""The account of how a matrix is made: a tree of constructions and searches."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from hadqubo.constructions import kronecker
from hadqubo.constructions.way import Kind

_TITLES = {
    Kind.HADAMARD: "{}",
    Kind.SKEW: "skew {}",
    Kind.SYMMETRIC: "symmetric {}",
    Kind.WILLIAMSON: "Williamson-type matrices of order {}",
    Kind.T_MATRICES: "T-matrices of order {}",
}
_ORIGINS = {"constructed": "constructed", "found": "found by search", "search": "to be searched for"}


@dataclass(frozen=True)
class Recipe:
    """How one matrix, or one set of blocks, is made. `build` gives it as ``result.recipe``.

    Attributes:
        kind: What it makes.
        order: The order of that.
        origin: ``constructed`` by algebra or ``found`` by a search; or ``search``, while that is still to come.
        method: The theorem, or the sampler and the structure that it searched.
        parts: The recipes of the theorem's ingredients.

    >>> import hadqubo
    >>> print(hadqubo.build(612).recipe)
    612: constructed (Cooper-Wallis, t = 17, w = 9)
      T-matrices of order 17: constructed (Golay pair of length 16)
      Williamson-type matrices of order 9: constructed (Turyn, q = 17)
    """

    kind: Kind
    order: int
    origin: Literal["constructed", "found", "search"]
    method: str
    parts: tuple[Recipe, ...] = ()

    @property
    def factors(self) -> tuple[Recipe, ...]:
        """The parts of a Kronecker product. Anything else is its own single factor."""
        return self.parts if self.method == kronecker.NAME else (self,)

    def walk(self) -> Iterator[Recipe]:
        """This recipe and all those below it, ingredients first."""
        for part in self.parts:
            yield from part.walk()
        yield self

    def __str__(self) -> str:
        title = _TITLES[self.kind].format(self.order)
        below = [f"  {line}" for part in self.parts for line in str(part).splitlines()]
        return "\n".join([f"{title}: {_ORIGINS[self.origin]} ({self.method})", *below])

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values."""
        return vars(self) | {"kind": self.kind.value, "parts": [part.to_dict() for part in self.parts]}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Recipe:
        """The inverse of `to_dict`."""
        parts = tuple(cls.from_dict(part) for part in record["parts"])
        return cls(Kind(record["kind"]), record["order"], record["origin"], record["method"], parts)
