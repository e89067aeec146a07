"""Samplers by name, and the adapter for each."""

from typing import TYPE_CHECKING, Any

from hadqubo.common.checks import listed, one_of
from hadqubo.common.errors import InputError
from hadqubo.common.registry import Registry
from hadqubo.search.request import Request

if TYPE_CHECKING:  # dimod is slow to import, and a build by algebra never needs it
    from hadqubo.search.sampling.adapter import Adapter

_PATHS = {
    "neal": "neal:SimulatedAnnealingSampler",
    "pair-exchange": "hadqubo.samplers.pair_exchange:PairExchangeSampler",
    "tabu": "hadqubo.samplers.tabu:TabuSampler",
    "dwave-tabu": "dwave.samplers:TabuSampler",
    "sqa": "dwave.samplers:PathIntegralAnnealingSampler",
    "openjij": "openjij:SASampler",
    "openjij-hubo": "hadqubo.samplers.peers.hubo:HuboSampler",
    "cp-sat": "hadqubo.samplers.peers.cp_sat:CpSatSampler",
    "random": "hadqubo.samplers.random_bits:RandomBitsSampler",
}

SAMPLERS = Registry[Any]("sampler", _PATHS)
OUR_FASTEST = "tabu"
LEAP_SAMPLERS = ("qpu", "qpu-sim", "hybrid", "hybrid-cqm", "hybrid-nl")

_EXTRAS = {"openjij": "peers", "openjij-hubo": "peers", "cp-sat": "peers"}


def register_sampler(name: str, sampler: Any) -> None:
    """Give a sampler a short name, for `solve` and `bench`.

    Args:
        name: Any that is not taken.
        sampler: A class that takes no arguments, a function that makes the sampler, or a
            ``package.module:Class``.
    """
    if name in LEAP_SAMPLERS:
        raise InputError(f"hadqubo already has a sampler named {name}; choose another name")
    SAMPLERS.add(name, sampler)


def is_billed(choice: Any) -> bool:
    """Whether a user's choice names a sampler that costs money, or simulates one. Nothing is imported to tell."""
    return isinstance(choice, str) and choice in LEAP_SAMPLERS


def is_simulated(choice: Any) -> bool:
    """Whether it names a sampler that only imitates a chip, and needs no account."""
    return isinstance(choice, str) and choice == "qpu-sim"


def is_automatic(choice: Any) -> bool:
    """Whether the user left the choice of sampler to the search."""
    return isinstance(choice, str) and choice == "auto"


def adapter_for(request: Request) -> "Adapter":
    """A new sampler as the request asks, in its adapter. ``auto`` is the QPU with credentials, or else neal."""
    choice = request.sampler
    wants_leap = request.solver or request.profile or request.journal
    if is_automatic(choice):
        from hadqubo.leap.credentials import find_credentials

        choice = "qpu" if wants_leap or find_credentials() else "neal"
    if is_billed(choice):
        return _leap_adapter(choice, request)
    if wants_leap:
        raise InputError(f"a solver, profile or journal is for {listed(LEAP_SAMPLERS, 'or')} only")
    name, sampler = _load(choice)
    return _adapter_class(name, sampler)(name, sampler, request.parameters)


def _adapter_class(name: str, sampler: Any) -> "type[Adapter]":
    from hadqubo.samplers.native import NativeSampler
    from hadqubo.search.sampling.adapter import Adapter, NativeAdapter
    from hadqubo.search.sampling.peer_adapters import PeerAdapter, PolynomialAdapter

    if isinstance(sampler, NativeSampler):
        return NativeAdapter
    for kind in (Adapter, PolynomialAdapter, PeerAdapter):
        if callable(getattr(sampler, kind.method_name, None)):
            return kind
    raise InputError(f"{name} is not a dimod sampler: it has no `sample` method, nor `sample_poly`")


def _leap_adapter(name: str, request: Request) -> "Adapter":
    from hadqubo.leap.credentials import require_credentials

    if is_simulated(name) and request.profile:
        raise InputError(f"{name} needs no account, so it takes no profile; leave that out")
    credentials = None if is_simulated(name) else require_credentials(request.profile)
    from hadqubo.leap.service import Service  # dwave-system takes seconds to import
    from hadqubo.leap.simulation import SimulatedService
    from hadqubo.search.sampling.leap_adapters import LeapAdapter

    service = Service(credentials, name, request.solver) if credentials else SimulatedService(request.solver)
    return LeapAdapter(name, request.parameters, service)


def _load(choice: Any) -> tuple[str, Any]:
    """The name to report and the sampler, for a name, a ``package.module:Class``, a class or a sampler."""
    if isinstance(choice, str):
        name = choice
        sampler = _instantiate(name, _factory(name))
    else:
        kind = choice if isinstance(choice, type) else type(choice)
        name = _name_of(kind)
        sampler = _instantiate(name, kind) if choice is kind else choice
    return name, sampler


def _factory(name: str) -> Any:
    if ":" not in name:
        one_of("sampler", name, [*SAMPLERS, *LEAP_SAMPLERS, "package.module:Class"])
    try:
        return SAMPLERS[name]
    except InputError as error:
        if name not in _EXTRAS:
            raise
        raise InputError(
            f"the sampler {name} needs the extra {_EXTRAS[name]!r} ({error.__cause__}); "
            f"in hadqubo's folder, run: pip install '.[{_EXTRAS[name]}]'"
        ) from None


def _instantiate(name: str, factory: Any) -> Any:
    try:
        return factory()
    except Exception as error:
        raise InputError(f"cannot make the sampler {name} without arguments: {error}") from error


def _name_of(kind: type) -> str:
    for name, path in _PATHS.items():
        module, _, attribute = path.partition(":")
        home = "dwave.samplers" if name == "neal" else module  # neal is an alias
        if kind.__qualname__ == attribute and f"{kind.__module__}.".startswith(f"{home}."):
            return name
    return f"{kind.__module__}:{kind.__qualname__}"
