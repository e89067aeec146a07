"""Hadamard matrices by algebra: finite fields, and one file for each theorem.

A theorem's file has a function `ways(order)`, which yields a `Way` whenever its conditions hold. `registry`
lists those functions. In the docstrings X' is the transpose, J is all ones, ⊗ is the Kronecker product,
``[a b; c d]`` is a block matrix, and H2 is ``[1 1; 1 -1]``. In the field GF(q), g is a generator and χ is
the quadratic character.
"""
