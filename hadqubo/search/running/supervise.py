"""Running searches side by side, so that the time limit and Ctrl-C work with every sampler.

Most samplers cannot be interrupted, so each search runs in a thread that can be left behind.
"""

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import replace
from typing import Protocol

from hadqubo.common import clock
from hadqubo.common.errors import HadquboError
from hadqubo.common.stop import in_background
from hadqubo.search.request import Request
from hadqubo.search.result import Interrupted, Progress, Result, Status
from hadqubo.search.running.pooling import pooled

_POLL_SECONDS = 0.1


class Search(Protocol):
    """One seeded stream, here or on another machine."""

    grace_seconds: float
    """How long it may take, once stopped, to hand back the best that it has."""

    def run(self) -> None:
        """Returns on success, or when stopped."""

    def stop(self) -> None:
        """Ask it to return soon."""

    def result(self) -> Result:
        """Its state now. Another thread calls this."""


def supervise(
    searches: Sequence[Search], request: Request, progress: Progress | None, started: float
) -> Result:
    """Run until one search succeeds or fails, the user interrupts, or the time since `started` runs out."""
    runs = []

    def so_far(otherwise: Status) -> Result:
        result = pooled([search.result() for search in searches], request)
        return (
            result
            if result.found
            else replace(result, status=otherwise, search_seconds=clock.now() - started, request=request)
        )

    try:
        try:
            runs += [in_background(search.run) for search in searches]
            while (left := started + request.time_limit - clock.now()) > 0:
                if wait(runs, min(left + 0.001, _POLL_SECONDS), FIRST_COMPLETED).done:
                    break
                if progress:
                    progress(so_far("not-found"))
        finally:
            for search in searches:
                search.stop()
            ended = wait(runs, searches[0].grace_seconds).done
        if not (result := so_far("not-found")).found:
            for run in ended:
                run.result()  # raises what it raised
    except KeyboardInterrupt:
        raise Interrupted(so_far("interrupted")) from None
    except HadquboError as error:
        error.result = so_far("not-found")
        raise
    return result
