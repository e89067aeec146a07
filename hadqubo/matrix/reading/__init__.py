"""One reader for every form of matrix file. It never guesses silently, and never drops a row."""

from hadqubo.matrix.reading.forms import FORMS
from hadqubo.matrix.reading.reader import read_matrices, read_tables

__all__ = ["FORMS", "read_matrices", "read_tables"]
