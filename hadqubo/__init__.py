"""Find Hadamard matrices by annealing.

>>> import hadqubo
>>> hadqubo.is_hadamard(hadqubo.solve(8, sampler="neal", seed=1).matrix)
True
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from hadqubo.build.assemble import build
    from hadqubo.common.errors import HadquboError, InputError, RemoteError, UndecidedError
    from hadqubo.formulations.registry import formulate, model_size
    from hadqubo.matrix.check import is_hadamard
    from hadqubo.matrix.equivalence import are_equivalent, classify
    from hadqubo.matrix.operations import normalize, seminormalize
    from hadqubo.matrix.reading import read_matrices
    from hadqubo.matrix.writing import write_matrices
    from hadqubo.model.problem import Problem
    from hadqubo.samplers.pair_exchange.sampler import PairExchangeSampler
    from hadqubo.samplers.tabu.sampler import TabuSampler
    from hadqubo.search.complete import complete
    from hadqubo.search.result import Interrupted, Result
    from hadqubo.search.running.remote import resume
    from hadqubo.search.solve import solve

__all__ = [
    "HadquboError",
    "InputError",
    "Interrupted",
    "PairExchangeSampler",
    "Problem",
    "RemoteError",
    "Result",
    "TabuSampler",
    "UndecidedError",
    "are_equivalent",
    "build",
    "classify",
    "complete",
    "formulate",
    "is_hadamard",
    "model_size",
    "normalize",
    "read_matrices",
    "resume",
    "seminormalize",
    "solve",
    "write_matrices",
]

# dimod and Numba take a second each to import, so a name is loaded when it is first used.
_HOMES = {
    "HadquboError": "common.errors",
    "InputError": "common.errors",
    "Interrupted": "search.result",
    "PairExchangeSampler": "samplers.pair_exchange",
    "Problem": "model.problem",
    "RemoteError": "common.errors",
    "Result": "search.result",
    "TabuSampler": "samplers.tabu",
    "UndecidedError": "common.errors",
    "are_equivalent": "matrix.equivalence",
    "build": "build.assemble",
    "classify": "matrix.equivalence",
    "complete": "search.complete",
    "formulate": "formulations.registry",
    "is_hadamard": "matrix.check",
    "model_size": "formulations.registry",
    "normalize": "matrix.operations",
    "read_matrices": "matrix.reading",
    "resume": "search.remote",
    "seminormalize": "matrix.operations",
    "solve": "search.solve",
    "write_matrices": "matrix.writing",
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # type checkers should still reject a misspelt name

    def __getattr__(name: str) -> Any:
        if name == "bench":
            return import_module("hadqubo.bench")
        if name not in _HOMES:
            raise AttributeError(f"module 'hadqubo' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"hadqubo.{_HOMES[name]}"), name)
        return value

    # `build` names a function and a package. Python binds the package when it first loads it, so that is now.
    import_module("hadqubo.build")
    del globals()["build"]
