"""How kernels are compiled and cached."""

import logging
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.core import event
from numpy.typing import NDArray

from hadqubo.common import clock

Array: TypeAlias = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """An entry point: compiled on first use, kept on disk, and run without the GIL.

    Numba notices changes to the entry point's own file only. After editing a helper in another
    file, delete ``kernels/__pycache__``.
    """
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy")(function))
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """A helper that disappears into its caller. It borrows arrays, and may not make or return any."""
    # Without the runtime there are no reference counts, which would cost more than most helpers do.
    return cast(Function, numba.njit(forceinline=True, error_model="numpy", _nrt=False)(function))


class _KeepCompilingOffTheClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        clock.pause()

    def on_end(self, _: object) -> None:
        clock.resume()


class _SayWhenCompiling(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, compilation: Any) -> None:
        if not self.said and compilation.data["dispatcher"].py_func.__module__.startswith("hadqubo."):
            self.said = True
            logging.getLogger(__name__).info(
                "Compiling kernels for this CPU; later runs load them from disk."
            )

    def on_end(self, _: object) -> None:
        """Numba requires both halves."""


event.register("numba:compiler_lock", _KeepCompilingOffTheClock())
event.register("numba:compile", _SayWhenCompiling())
