"""The same streams on Dask. A lost worker's stream is run again from its seed, so nothing is counted twice."""

import pickle
import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from hadqubo.common import clock
from hadqubo.common.errors import HadquboError, InputError, RemoteError
from hadqubo.common.registry import Registry
from hadqubo.common.team import Piece, Shared, Team, Value
from hadqubo.formulations.registry import FORMULATIONS
from hadqubo.search.methods.registry import METHODS
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.outlook import look_ahead
from hadqubo.search.request import Request
from hadqubo.search.result import Result
from hadqubo.search.running.stream import Stream
from hadqubo.search.running.supervise import supervise
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.catalogue import SAMPLERS, adapter_for
from hadqubo.search.sampling.seeded import SeededSampler

try:
    import distributed
except ImportError:
    raise InputError(
        "a scheduler needs the extra 'cluster'; in hadqubo's folder, run: pip install '.[cluster]'"
    ) from None

CONNECT_SECONDS = 10

_REGISTRIES: tuple[Registry[Any], ...] = (SAMPLERS, METHODS, FORMULATIONS)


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
        if not count_threads(client):
            raise RemoteError(f"the scheduler at {address} has no workers; start some with `dask worker`")
        yield client
    finally:
        client.close()


def count_threads(client: Any) -> int:
    """How many tasks the cluster can run at once."""
    return sum(client.nthreads().values())


def call(client: Any, function: Callable[..., Any], *arguments: Any) -> Any:
    """Run a function on a worker. The cluster's own failures become a `RemoteError`."""
    added = [registry.added for registry in _REGISTRIES]
    with _as_remote_error():
        return client.submit(partial(_with_added_parts, added, function, *arguments), pure=False).result()


@contextmanager
def _as_remote_error() -> Iterator[None]:
    try:
        yield
    except HadquboError:
        raise
    except (CancelledError, OSError) as error:
        raise RemoteError(f"the scheduler was lost, or cancelled the task ({type(error).__name__})") from None
    except Exception as error:
        raise RemoteError(
            f"the cluster failed ({type(error).__name__}: {error}); each worker needs this version of hadqubo"
        ) from None


def _with_added_parts(added: list[dict[str, Any]], function: Callable[..., Any], *arguments: Any) -> Any:
    """A worker knows only the built-in parts until it is told of those that the user registered."""
    for registry, parts in zip(_REGISTRIES, added, strict=True):
        registry.added.update(parts)
    return function(*arguments)


class ClusterTeam(Team):
    """Dask's workers as the team of one stream, which itself runs here."""

    shares_memory = False

    def __init__(self, client: Any, size: int) -> None:
        super().__init__(size)
        self._client = client
        self._sent: tuple[Any, Any] = (None, None)

    def map(
        self, work: Callable[[Shared, Piece], Value], shared: Shared, pieces: Iterable[Piece]
    ) -> list[Value]:
        """What is shared goes to each worker once, and stays there while the next calls share it too."""
        with _as_remote_error():
            if self._sent[0] is not shared:
                # Unlike scattered data, a task's value is made again if its worker is lost.
                self._sent = (shared, self._client.submit(pickle.loads, pickle.dumps(shared), pure=False))
            futures = [
                self._client.submit(partial(_with_piece, work, piece), self._sent[1], pure=False)
                for piece in pieces
            ]
            values: list[Value] = self._client.gather(futures)
            return values


def _with_piece(work: Callable[[Shared, Piece], Value], piece: Piece, shared: Shared) -> Value:
    return work(shared, piece)


class ClusterStream:
    """The `Search` of one Dask task. Until that ends, its result is a blank one."""

    grace_seconds = 1.0

    def __init__(self, client: Any, stop_name: str, request: Request, blank: Result) -> None:
        self._client = client
        self._stop_name = stop_name
        self._request = request
        self._result = blank

    def run(self) -> None:
        """Submit the task, and wait for it."""
        self._result = call(self._client, _run_stream, self._request, self._stop_name)

    def stop(self) -> None:
        """Tell all the tasks of this search to end."""
        with suppress(OSError, CancelledError):  # the scheduler has gone, which `run` reports
            distributed.Event(self._stop_name, self._client).set()

    def result(self) -> Result:
        """What the task returned."""
        return self._result


def streams(
    client: Any, request: Request, adapter: Adapter, plan: Sequence[Candidate], seeds: Sequence[int]
) -> list[ClusterStream]:
    """A stream on the cluster for each seed."""
    stop_name = f"hadqubo-stop-{secrets.token_hex(8)}"
    blanks = [Stream(request, plan, SeededSampler(adapter, seed), clock.now()).result() for seed in seeds]
    return [ClusterStream(client, stop_name, replace(request, seed=blank.seed), blank) for blank in blanks]


@clock.started()
def _run_stream(request: Request, stop_name: str) -> Result:
    """What a worker does. Its own time limit ends it if the client has gone."""
    adapter = adapter_for(request)
    stop = distributed.Event(stop_name, distributed.get_client())
    started = clock.now()
    outlook = look_ahead(request, adapter, started)
    sampler = SeededSampler(adapter, request.seed or 0, request.max_memory)
    stream = Stream(request, outlook.plan, sampler, started, outlook.reserve)

    def watch(_: Result) -> None:
        if stop.is_set():
            stream.stop()

    return stream.result() if stop.is_set() else supervise([stream], request, watch, started)
