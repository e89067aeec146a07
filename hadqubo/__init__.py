"""Find Hadamard matrices by annealing.

>>> import hadqubo
>>> hadqubo.is_hadamard(hadqubo.solve(8, sampler="neal", seed=1).matrix)
True
"""

import importlib

import lazy_loader

__version__ = "0.1.0"

# dimod and Numba take a second each to import, so each name in __init__.pyi is loaded when it is first used.
__getattr__, __dir__, _lazy_names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _lazy_names if name not in ("bench", "extending", "modeling")]

# `build` names a function and a package. Python binds a package when it first loads it, so let that be now.
importlib.import_module("hadqubo.build")
globals().pop("build", None)
