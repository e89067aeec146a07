"""Hadamard matrices by algebra: finite fields, and one file for each theorem."""
