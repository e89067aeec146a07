"""The same streams on Dask. A lost worker's stream is run again from its seed, so nothing is counted twice."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from hadqubo.common.errors import HadquboError, InputError, RemoteError
from hadqubo.search.candidate import Candidate
from hadqubo.search.engine import Engine, Session
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.result import Result
from hadqubo.search.running.stream import Stream
from hadqubo.search.running.supervise import supervise

try:
    import distributed
except ImportError:
    raise InputError(
        "a scheduler needs the extra 'cluster'; in hadqubo's folder, run: pip install '.[cluster]'"
    ) from None

CONNECT_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`, which has at least one worker."""
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(
            f"{address!r} is not a scheduler's address, such as tcp://host:8786 ({error})"
        ) from None
    except OSError:
        raise RemoteError(
            f"no Dask scheduler answered at {address}; start one with `dask scheduler`"
        ) from None
    try:
        with suppress(TimeoutError):
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        if not slots(client):
            raise RemoteError(f"the scheduler at {address} has no workers; start some with `dask worker`")
        yield client
    finally:
        client.close()


def slots(client: Any) -> int:
    return sum(client.nthreads().values())


def call(client: Any, function: Callable[..., Any], *arguments: Any) -> Any:
    """Run a function on a worker. The cluster's own failures become a `RemoteError`."""
    try:
        return client.submit(partial(function, *arguments), pure=False).result()
    except HadquboError:
        raise
    except (CancelledError, OSError) as error:
        raise RemoteError(f"the scheduler was lost, or cancelled the task ({type(error).__name__})") from None
    except Exception as error:
        raise RemoteError(
            f"the cluster failed ({type(error).__name__}: {error}); each worker needs this version of hadqubo"
        ) from None


def streams(
    client: Any, request: Request, engine: Engine, plan: Sequence[Candidate], seeds: Sequence[int]
) -> list["_Elsewhere"]:
    name = f"hadqubo-stop-{secrets.token_hex(8)}"
    blanks = [Stream(request, plan, Session(engine, seed)).result() for seed in seeds]
    return [_Elsewhere(client, name, replace(request, seed=blank.seed), blank) for blank in blanks]


class _Elsewhere:
    """The `Search` of one task. Until that ends, its result is a blank one."""

    grace_seconds = 1.0

    def __init__(self, client: Any, stop_name: str, request: Request, blank: Result) -> None:
        self._client = client
        self._stop_name = stop_name
        self._request = request
        self._result = blank

    def run(self) -> None:
        self._result = call(self._client, _run_stream, self._request, self._stop_name)

    def stop(self) -> None:
        with suppress(OSError, CancelledError):  # the scheduler has gone, which `run` reports
            distributed.Event(self._stop_name, self._client).set()

    def result(self) -> Result:
        return self._result


def _run_stream(request: Request, stop_name: str) -> Result:
    """What a worker does. Its own time limit ends it if the client has gone."""
    engine = Engine.for_request(request)
    stop = distributed.Event(stop_name, distributed.get_client())
    stream = Stream(request, make_plan(request, engine), Session(engine, request.seed or 0))

    def watch(_: Result) -> None:
        if stop.is_set():
            stream.stop()

    return stream.result() if stop.is_set() else supervise([stream], request, watch)
