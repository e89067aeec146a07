"""How kernels are compiled and cached. Nothing here touches other people's Numba functions."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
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
    """Numba's own cache notices changes to the entry point's file alone, and survives an upgrade.

    The digest is in the files' names, since even reading an old index fails once a type in it is renamed.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source = Path(function.__code__.co_filename)
        self._stem = f"{source.stem}.{function.__name__}-"
        self._digest = _digest_of_sources(source.parent)
        name = f"{self._impl.filename_base}.{self._digest}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, self._digest)

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = super().load_overload(signature, context)
        if compiled is None:
            _say_once_that_kernels_compile()
            self._remove_stale_files()
        return compiled

    def _remove_stale_files(self) -> None:
        with suppress(OSError):
            for path in Path(self.cache_path).glob(f"{self._stem}*.nb[ic]"):
                if self._digest not in path.name:
                    path.unlink()


class _NoCache(NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _say_once_that_kernels_compile()


@cache
def _digest_of_sources(folder: Path) -> str:
    paths = [*sorted(folder.glob("*.py")), *sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()[:16]


@cache
def _say_once_that_kernels_compile() -> None:
    # A warning, since Python shows those with no set-up, and a program would otherwise seem to hang.
    logging.getLogger(__name__).warning("Compiling kernels for this CPU; later runs load them from disk.")
