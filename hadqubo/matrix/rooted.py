"""A Hadamard matrix as seen from single rows, which needs the profiles of 3m/2 pairs and not of all m²/2.

Choose one row of A as its root, and split the rows of B into couples. An equivalence takes the root to some
row of B, so that row's couple has one of the profiles in the root's star. Few rows of B pass this test, often
none, and canonical forms settle those that do. With B = A the same gives the root's orbit, and the number of
automorphisms is the size of that orbit times the number that fix the root.
"""

from collections.abc import Container, Iterable, Iterator
from functools import cache

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.matrix.canonical import canonical_form, count_automorphisms, row_permutations
from hadqubo.matrix.labeller import Labeller
from hadqubo.matrix.ordered import OrderedForm, ordered_form
from hadqubo.matrix.profiles import Hashes, is_profiled, mixed, pair_profiles, triple_sums
from hadqubo.matrix.stars import Star, blank_star, guess_automorphism, star_of

_PAIRS_FOR_A_GUESS = 8  # each tells about four bits of every row
_PAIRS_AT_ONCE = 1024  # bounds the memory of their sums


class RootedMatrix:
    """A Hadamard matrix of bytes, which is not checked, and what has been worked out about its rows.

    Anything here raises `UndecidedError` when the labeller's time is up.
    """

    def __init__(self, matrix: Integers, labeller: Labeller) -> None:
        self._matrix = matrix
        self._labeller = labeller
        self._stars = dict[int, Star]()
        self._keys = dict[int, str]()
        self._labellings = dict[str, Integers]()
        self._first_sums = dict[int, Hashes]()  # of the first star, which is most often the root's
        self._unexplored = list[Integers]()  # colourings whose automorphisms have not been asked for
        self._orbits = np.arange(len(matrix))  # by the automorphisms met so far
        self._couple_profiles = np.zeros(len(matrix), np.uint64)
        if is_profiled(len(matrix)):
            couples = _couples(len(matrix))
            self._couple_profiles[couples] = self._profiles(*couples)

    def root(self) -> int:
        """A row to compare others with. If the couples differ, it is one whose star tells rows apart."""
        last = len(self._matrix) - 1
        star = self.star(last)
        if star.colours.any():
            return last
        profiles = enumerate(self._couple_profiles.tolist())
        return next((row for row, profile in profiles if profile not in star.profiles), last)

    def star(self, row: int) -> Star:
        """What the pairs that hold `row` say."""
        if not is_profiled(len(self._matrix)):
            return blank_star(len(self._matrix))
        if row not in self._stars:
            sums = self._star_sums(row)
            if not self._stars:
                self._first_sums[row] = sums
            self._stars[row] = star_of(self._matrix, row, sums)
        return self._stars[row]

    def key(self, row: int) -> str:
        """Equal keys prove two matrices equivalent, and an equivalence gives a row's image the same key."""
        if row not in self._keys:
            star = self.star(row)
            if star.orderings:
                key = min(map(self._ordered_form, star.orderings)).key
            else:
                key, labelling = self._labeller.run(canonical_form, self._matrix, star.colours)
                rows = np.array(labelling)
                self._join(rows, self._labellings.setdefault(key, rows))
                self._unexplored.append(star.colours)
            self._keys[row] = key
        return self._keys[row]

    def candidates(self, profiles: Container[int], digests: Container[int]) -> Iterator[int]:
        """A row from each orbit that may hold the image of a root, given some roots' stars."""
        rows = sorted(self._coupled_like(profiles), key=lambda row: row not in self._stars)
        for row in self._one_per_orbit(rows):
            if self.star(row).digest in digests:
                yield row

    def automorphisms(self) -> int:
        """The number of pairs of signed permutations that keep the matrix."""
        root = self.root()
        star = self.star(root)
        if star.orderings:
            forms = [self._ordered_form(rows) for rows in star.orderings]
            fixing_root = forms.count(forms[0]) * forms[0].automorphisms
            self._keys[root] = min(forms).key
        else:
            fixing_root = self._labeller.run(count_automorphisms, self._matrix, star.colours)
        if not star.colours.any():  # the root has no colour of its own, so these are all of them
            return fixing_root
        sums = self._first_sums.pop(root, None)
        for row in self._one_per_orbit(self._coupled_like(star.profiles), besides=[root]):
            some_sums = self._star_sums(row, _PAIRS_FOR_A_GUESS)
            if not star.profiles.issuperset(pair_profiles(some_sums).tolist()):
                continue
            if sums is not None and len(star.orderings) == 1:  # far cheaper than the row's star
                self._ordered_form(guess_automorphism(sums, some_sums)[star.orderings[0]])
            if self._orbits[row] != self._orbits[root] and self.star(row).digest == star.digest:
                self.key(root)
                self.key(row)  # if the two are equal, this joins their orbits
        return fixing_root * int(np.count_nonzero(self._orbits == self._orbits[root]))

    def class_key(self) -> str:
        """What equivalent matrices, and only those, share. Choosing its root takes the profiles of all pairs."""
        rows = [0]
        if is_profiled(len(self._matrix)):
            pairs = np.array(np.triu_indices(len(self._matrix), 1))
            parts = np.array_split(pairs, max(1, pairs.shape[1] // _PAIRS_AT_ONCE), axis=1)
            profiles = np.concatenate([self._profiles(*part) for part in parts])
            rows = np.unique(pairs[:, profiles == profiles.min()]).tolist()
        return min(map(self.key, self._one_per_orbit(rows)))

    def _ordered_form(self, rows: Integers) -> OrderedForm:
        """Two orders of the rows with one form differ by an automorphism, which is noted."""
        self._labeller.seconds_left()
        form = ordered_form(self._matrix[rows])
        self._join(rows, self._labellings.setdefault(form.key, rows))
        return form

    def _coupled_like(self, profiles: Container[int]) -> list[int]:
        """The rows whose couples have one of `profiles`. Half of those are mere partners, so each tries another."""
        rows = [row for row, profile in enumerate(self._couple_profiles.tolist()) if profile in profiles]
        order = len(self._matrix)
        if not 0 < len(rows) < order:
            return rows
        second = self._profiles(np.array(rows), (np.array(rows) + 1) % order)
        return [row for row, profile in zip(rows, second.tolist(), strict=True) if profile in profiles]

    def _one_per_orbit(self, rows: Iterable[int], besides: Iterable[int] = ()) -> Iterator[int]:
        """The rows, less those that the automorphisms met meanwhile show to be images of earlier ones."""
        earlier = list(besides)
        for row in rows:
            while self._unexplored:
                for images in self._labeller.run(row_permutations, self._matrix, self._unexplored.pop()):
                    self._join(np.arange(len(images)), np.array(images))
            if self._orbits[row] not in self._orbits[earlier].tolist():
                earlier.append(row)
                yield row

    def _join(self, rows: Integers, images: Integers) -> None:
        """Merge the orbits that an automorphism links. Each goes by its first row."""
        orbits = self._orbits
        while (orbits[rows] != orbits[images]).any():
            merged = orbits.copy()
            np.minimum.at(merged, orbits[rows], orbits[images])
            np.minimum.at(merged, orbits[images], orbits[rows])
            orbits = merged[merged]
        self._orbits = orbits

    def _star_sums(self, row: int, count: int | None = None) -> Hashes:
        """The `triple_sums` of the row with all the others in turn, or with `count` of them."""
        order = len(self._matrix)
        others = np.arange(order) if count is None else _couples(order).ravel()
        others = others[others != row][:count]
        return self._sums(np.full_like(others, row), others)

    def _profiles(self, left: Integers, right: Integers) -> Hashes:
        return pair_profiles(self._sums(left, right))

    def _sums(self, left: Integers, right: Integers) -> Hashes:
        batches = []
        for sums in triple_sums(self._matrix, left, right):
            self._labeller.seconds_left()
            batches.append(sums)
        return mixed(np.concatenate(batches).astype(np.uint64))


@cache
def _couples(order: int) -> Integers:
    """Any split gives the same answers. Neighbouring rows of a constructed matrix would all look alike."""
    return np.random.default_rng(0).permutation(order).reshape(2, -1)
