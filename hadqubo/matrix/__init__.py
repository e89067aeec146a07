"""Hadamard matrices as plain arrays: checks, normal forms, counts and file forms."""
