"""Numba code. Arrays go in, arrays come out, and the GIL is released in between."""
