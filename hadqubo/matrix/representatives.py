"""Sorting Hadamard matrices of one order into classes, by comparing each with one matrix of every class."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress

from hadqubo.common.arrays import Integers
from hadqubo.common.errors import UndecidedError
from hadqubo.common.team import Team, cores
from hadqubo.matrix.labeller import Labeller
from hadqubo.matrix.profiles import LARGEST_PROFILED_ORDER
from hadqubo.matrix.rooted import RootedMatrix

_SMALLEST_THREADED_ORDER = 96  # below it, threads mostly wait for the interpreter


class Representatives:
    """One matrix of each class met so far, indexed by the stars of their roots."""

    def __init__(self, labeller: Labeller, *, transpose: bool) -> None:
        self._labeller = labeller
        self._transpose = transpose
        self._profiles = set[int]()
        self._by_digest = dict[int, list[tuple[int, RootedMatrix]]]()

    def views_of(self, matrix: Integers) -> list[RootedMatrix]:
        """The matrix, and then its transpose if that counts as equivalent."""
        views = [matrix, matrix.T.copy()] if self._transpose else [matrix]
        return [RootedMatrix(view, self._labeller) for view in views]

    def add(self, index: int, matrix: RootedMatrix) -> None:
        """Make `matrix` the representative of a new class, which `index` names."""
        star = matrix.star(matrix.root())
        self._profiles |= star.profiles
        self._by_digest.setdefault(star.digest, []).append((index, matrix))

    def find(self, views: list[RootedMatrix]) -> int | None:
        """The index of the class that one of `views` is in, if it has been met."""
        for view in views:
            for row in view.candidates(self._profiles, self._by_digest):
                for index, known in self._by_digest[view.star(row).digest]:
                    if view.key(row) == known.key(known.root()):
                        return index
        return None


def sort_into_classes(
    matrices: Mapping[int, Integers], known: Representatives
) -> Iterator[tuple[int, list[int]]]:
    """The number of automorphisms of each class, as soon as it is known, and a list that its members join.

    A class that time runs out on is left out, and `UndecidedError` follows if any matrix is still to come.
    """
    indices = list(matrices)
    order = len(matrices[indices[0]])
    # Past the profiled orders, one graph may take a gigabyte.
    is_threaded = _SMALLEST_THREADED_ORDER <= order <= LARGEST_PROFILED_ORDER
    team = Team(min(cores(), len(indices)) if is_threaded else 1)
    members = dict[int, list[int]]()
    with _blas_threads(team):
        for start in range(0, len(indices), team.size):
            batch = indices[start : start + team.size]
            surveys = team.map(_survey, known, [matrices[index] for index in batch])
            new = dict[int, RootedMatrix]()
            for index, (views, first) in zip(batch, surveys, strict=True):
                if first is None and new:
                    first = known.find(views)
                if first is None:
                    known.add(index, views[0])
                    new[index] = views[0]
                members.setdefault(index if first is None else first, []).append(index)
            for index, count in zip(new, team.map(_automorphisms, new, new), strict=True):
                if count:
                    yield count, members[index]


def _survey(known: Representatives, matrix: Integers) -> tuple[list[RootedMatrix], int | None]:
    views = known.views_of(matrix)
    first = known.find(views)
    if first is None:
        views[0].root()  # its star is needed next, and this is the threads' turn
    return views, first


def _automorphisms(matrices: Mapping[int, RootedMatrix], index: int) -> int | None:
    with suppress(UndecidedError):
        return matrices[index].automorphisms()
    return None


def _blas_threads(team: Team) -> AbstractContextManager[object]:
    """BLAS's own threads would only get in the way of the team's."""
    if team.size == 1:
        return nullcontext()
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1, "blas")
    return limits
