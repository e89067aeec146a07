"""Running a search so that the time limit and Ctrl-C work with every sampler.

Most samplers cannot be interrupted, so the search runs in a thread that can be left behind.
"""

import threading
from collections.abc import Callable

from hadqubo.common import clock
from hadqubo.common.errors import HadquboError
from hadqubo.common.stop import SEARCH_THREAD
from hadqubo.search.result import Interrupted, Result
from hadqubo.search.stream import Stream

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.3  # for a stopped sampler to hand back the best that it has


def supervise(stream: Stream, progress: Callable[[Result], None] | None) -> Result:
    """Run `stream` until it succeeds, fails, runs out of time or is interrupted."""
    failures: list[BaseException] = []
    finished = threading.Event()

    def work() -> None:
        try:
            stream.run()
        except BaseException as error:
            failures.append(error)
        finally:
            finished.set()

    deadline = clock.now() + stream.request.time_limit
    try:
        try:
            threading.Thread(target=work, name=SEARCH_THREAD, daemon=True).start()
            while (left := deadline - clock.now()) > 0 and not finished.wait(
                min(left + 0.001, _POLL_SECONDS)
            ):
                if progress:
                    progress(stream.result("not-found"))
        finally:
            stream.session.stop.set()
            finished.wait(_GRACE_SECONDS)
        if failures:
            raise failures[0]
    except KeyboardInterrupt:
        raise Interrupted(stream.result("interrupted")) from None
    except HadquboError as error:
        error.result = stream.result("not-found")
        raise
    return stream.result("not-found")
