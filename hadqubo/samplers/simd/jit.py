"""How kernels are compiled and cached. Nothing here touches other people's Numba functions."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.compiler_lock import global_compiler_lock
from numpy.typing import NDArray

from hadqubo.common import clock

Array: TypeAlias = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Make an entry point: compiled on first use, kept on disk, and run without the GIL.

    It may use helpers from its own folder and from this one. A change to any file in either
    compiles it afresh.
    """
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    dispatcher._cache = _NoCache()
    with suppress(RuntimeError):  # neither the install nor the user's cache folder can be written
        dispatcher._cache = _CacheOfAllSources(function)
    compile_now = dispatcher.compile

    def compile_off_the_clock(signature: Any) -> Any:
        # The lock comes first: waiting for somebody else's compilation does count against a time limit.
        with global_compiler_lock, clock.paused():
            return compile_now(signature)

    dispatcher.compile = compile_off_the_clock
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Make a helper that disappears into its caller. It borrows arrays, and may not make or return any."""
    # Without the runtime there are no reference counts, which would cost more than most helpers do.
    return cast(Function, numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function))


class _CacheOfAllSources(FunctionCache):  # type: ignore[misc]
    """Numba's own cache notices changes to the entry point's file alone, and survives an upgrade."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        folders = (Path(function.__code__.co_filename).parent, Path(__file__).parent)
        self._cache_file._source_stamp = tuple(map(_digest_of_sources, folders))

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = super().load_overload(signature, context)
        if compiled is None:
            _say_once_that_kernels_compile()
        return compiled


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _say_once_that_kernels_compile()


@cache
def _digest_of_sources(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"\0".join(sources)).hexdigest()


@cache
def _say_once_that_kernels_compile() -> None:
    logging.getLogger(__name__).info("Compiling kernels for this CPU; later runs load them from disk.")
