"""Samplers by name."""

import importlib
from typing import Any

from hadqubo.common.checks import one_of
from hadqubo.common.errors import InputError

SAMPLERS = {
    "neal": "neal:SimulatedAnnealingSampler",
    "pair-exchange": "hadqubo.samplers.pair_exchange:PairExchangeSampler",
    "tabu": "hadqubo.samplers.tabu:TabuSampler",
    "dwave-tabu": "dwave.samplers:TabuSampler",
    "sqa": "dwave.samplers:PathIntegralAnnealingSampler",
    "openjij": "openjij:SASampler",
    "random": "hadqubo.samplers.random_bits:RandomBitsSampler",
}

REMOTE_SAMPLERS = ("qpu", "hybrid", "hybrid-cqm")

_EXTRAS = {"openjij": "peers"}


def load_sampler(choice: Any) -> tuple[str, Any]:
    """The name to report and the sampler, for a name, a ``package.module:Class`` or a sampler."""
    if isinstance(choice, str):
        name = (
            choice
            if ":" in choice
            else one_of("sampler", choice, [*SAMPLERS, *REMOTE_SAMPLERS, "package.module:Class"])
        )
        sampler = _instantiate(name, _import(name, SAMPLERS.get(name, name)))
    else:
        kind = choice if isinstance(choice, type) else type(choice)
        name = _name_of(kind)
        sampler = _instantiate(name, kind) if choice is kind else choice
    if not callable(getattr(sampler, "sample", None)):
        raise InputError(f"{name} is not a dimod sampler: it has no `sample` method")
    return name, sampler


def _import(name: str, path: str) -> Any:
    module_name, _, attribute = path.partition(":")
    try:
        module = importlib.import_module(module_name)
    except Exception as error:  # a user's module can fail in any way
        if name in _EXTRAS:
            raise InputError(
                f"the sampler {name} needs the extra {_EXTRAS[name]!r} ({error}); "
                f"in hadqubo's folder, run: pip install '.[{_EXTRAS[name]}]'"
            ) from None
        raise InputError(
            f"cannot import {module_name!r} for the sampler {name} ({error}); "
            "install it, or add its folder to PYTHONPATH"
        ) from error
    if not hasattr(module, attribute):
        raise InputError(f"the module {module_name} has no sampler class {attribute!r}")
    return getattr(module, attribute)


def _instantiate(name: str, factory: Any) -> Any:
    try:
        return factory()
    except Exception as error:
        raise InputError(f"cannot make the sampler {name} without arguments: {error}") from error


def _name_of(kind: type) -> str:
    for name, path in SAMPLERS.items():
        module, _, attribute = path.partition(":")
        home = "dwave.samplers" if name == "neal" else module  # neal is an alias
        if kind.__qualname__ == attribute and f"{kind.__module__}.".startswith(f"{home}."):
            return name
    return f"{kind.__module__}:{kind.__qualname__}"
