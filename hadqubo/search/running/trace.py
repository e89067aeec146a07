"""The energies along a search, in bounded memory."""

from collections.abc import Iterable

_MOST_POINTS = 4000


class Trace:
    """Keeps every point at first, and then every second, every fourth, and so on; and always the last."""

    def __init__(self) -> None:
        self._kept = list[float]()
        self._last = list[float]()
        self._seen = 0
        self._stride = 1

    def extend(self, energies: Iterable[float]) -> None:
        """Add the next energies."""
        for energy in map(float, energies):
            self._last = [energy] if self._seen % self._stride else []
            self._kept += [] if self._last else [energy]
            self._seen += 1
            if len(self._kept) > _MOST_POINTS:
                self._kept = self._kept[::2]
                self._stride = 2 * self._stride

    def points(self) -> list[float]:
        """The energies kept, in order."""
        return self._kept + self._last
