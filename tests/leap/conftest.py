import threading
from contextlib import contextmanager

import pytest

from hadqubo.leap import account, service
from tests.leap.solvers import Hybrid, all_solvers, small_qpu
from tests.leap.stand_in import TOKEN, StandIn


@contextmanager
def serving(solvers, monkeypatch, folder):
    with StandIn(solvers) as server:
        for name in ("API_ENDPOINT", "METADATA_API_ENDPOINT", "LEAP_API_ENDPOINT"):
            monkeypatch.setenv(f"DWAVE_{name}", server.url)
        monkeypatch.setenv("DWAVE_API_TOKEN", TOKEN)
        monkeypatch.setenv("HADQUBO_JOURNAL_DIR", str(folder / "journals"))
        monkeypatch.setenv("HADQUBO_CACHE_DIR", str(folder / "cache"))
        monkeypatch.setattr(service, "RETRY_PAUSES", (0.01, 0.01, 0.01))
        monkeypatch.setattr(account, "SETTLING_SECONDS", 1.0)
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


@pytest.fixture
def leap(monkeypatch, tmp_path):
    """A stand-in with a small QPU, which keeps tests quick, and the hybrid solvers."""
    with serving([small_qpu(), Hybrid("bqm"), Hybrid("cqm")], monkeypatch, tmp_path) as server:
        yield server


@pytest.fixture
def full_leap(monkeypatch, tmp_path):
    """A stand-in that also has full-size Pegasus and Zephyr chips with dead qubits."""
    with serving(all_solvers(), monkeypatch, tmp_path) as server:
        yield server
