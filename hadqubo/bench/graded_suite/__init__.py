"""Hadamard models for other people's solvers, from trivial to unsolved."""

from hadqubo.bench.graded_suite.writing import suite

__all__ = ["suite"]
