import os
import threading
from contextlib import contextmanager

import pytest

from hadqubo.leap import account, polling, service
from tests.leap.solvers import Hybrid, all_solvers, small_qpu
from tests.leap.stand_in import TOKEN, StandIn


def set_ocean_cache(monkeypatch, folder, *, enabled):
    monkeypatch.setenv("DWAVE_CACHE_ENABLED", str(enabled).lower())
    monkeypatch.setenv("DWAVE_CACHE_HOME", str(folder / "ocean-cache"))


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
        monkeypatch.setattr(polling, "OUTAGE_SECONDS", 0.2)
        set_ocean_cache(monkeypatch, folder, enabled=bool(os.environ.get("HADQUBO_TEST_OCEAN_CACHE")))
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


@pytest.fixture
def stride(leap):
    """The stand-in with a nonlinear solver as well."""
    leap.solvers["hybrid_nl"] = Hybrid("nl")
    return leap


@pytest.fixture(params=["cache off", "cache on"])
def either_cache(request, leap, monkeypatch, tmp_path):
    """Runs a test with Ocean's solver cache off and on. HADQUBO_TEST_OCEAN_CACHE=1 turns it on for the others."""
    set_ocean_cache(monkeypatch, tmp_path, enabled=request.param == "cache on")
