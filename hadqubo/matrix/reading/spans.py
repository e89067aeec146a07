"""Stretches of a file's text, which know their line and column."""

from collections.abc import Iterator
from dataclasses import dataclass

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix.reading.limits import MAX_LINE_LENGTH, MAX_ROWS, check_limit


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of `source`. If that was rewritten, character for character, places refer to the `original`."""

    source: str
    start: int
    end: int
    original: str = ""

    @property
    def text(self) -> str:
        """The characters of the span. Raises `TooLargeError` if they are too many for a row."""
        if self.end - self.start > MAX_LINE_LENGTH:
            raise TooLargeError(f"{self.place()}: past the limit of {MAX_LINE_LENGTH:,} characters in a row")
        return self.source[self.start : self.end]

    def part(self, start: int, end: int) -> "Span":
        """The span between two offsets from this one's start."""
        return Span(self.source, self.start + start, self.start + end, self.original)

    def lines(self) -> Iterator["Span"]:
        """Each line, without its line end."""
        check_limit(self.source.count("\n", self.start, self.end), MAX_ROWS, "lines in a file")
        start = self.start
        while start < self.end:
            end = self.source.find("\n", start, self.end)
            end = self.end if end < 0 else end
            yield Span(self.source, start, end, self.original)
            start = end + 1

    def place(self, offset: int = 0) -> str:
        """Where the character at `offset` stands, as in ``line 3, column 7``."""
        text = self.original or self.source
        here = self.start + offset
        line = text.count("\n", 0, here) + 1
        column = here - text.rfind("\n", 0, here)
        return f"line {line}, column {column}"

    def error(self, cause: str, offset: int = 0) -> InputError:
        """An error that names this place."""
        return InputError(f"{self.place(offset)}: {cause}")


def whole(text: str, original: str = "") -> Span:
    """All of a text."""
    return Span(text, 0, len(text), original)
