import socket
import threading
import traceback

import pytest

import hadqubo
from tests.leap.stand_in import DROP, TOKEN
from tests.truth import assert_hadamard


def setting(name, value):
    return lambda leap, monkeypatch: setattr(leap, name, value)


def replies(route, status):
    return setting("faults", {route: [status] * 99})


def answer_with(**changes):
    return setting("spoil", lambda reply: reply | {"answer": reply["answer"] | changes})


def variable(name, value):
    return lambda leap, monkeypatch: monkeypatch.setenv(name, value)


def refuse_connections(leap, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        monkeypatch.setenv("DWAVE_API_ENDPOINT", f"http://127.0.0.1:{unused.getsockname()[1]}/")


FAULTS = {
    "rejected token": (variable("DWAVE_API_TOKEN", TOKEN + "-stale"), "rejected the token"),
    "token with a line break": (variable("DWAVE_API_TOKEN", TOKEN + "\n"), "token"),
    "offline solver": (setting("offline", {"Small", "hybrid_bqm"}), "offline"),
    "unknown solver": (variable("DWAVE_API_SOLVER", "Nowhere"), "unknown"),
    "exhausted quota": (setting("quota_left", False), "insufficient remaining solver access time"),
    "429 on listing": (replies("list_solvers", 429), "HTTP 429"),
    "429 on submitting": (replies("submit", 429), "HTTP 429"),
    "500 on listing": (replies("list_solvers", 500), "HTTP 500"),
    "503 on submitting": (replies("submit", 503), "HTTP 503"),
    "502 on polling": (replies("get_job", 502), "HTTP 502"),
    "refused connection": (refuse_connections, "connection to Leap failed"),
    "endless job": (setting("finishes", lambda number: False), "had not finished"),
    "failed job": (
        setting("spoil", lambda reply: {"status": "FAILED", "error_message": "Solver is offline"}),
        "offline",
    ),
    "no answer": (setting("spoil", lambda reply: {"status": "COMPLETED"}), "malformed"),
    "not an object": (setting("spoil", lambda reply: [1]), "malformed"),
    "garbled answer": (answer_with(solutions="AAA", data={}), "malformed"),
    "missing qubits": (answer_with(active_variables="", format="x"), "malformed"),
    "expired job": (replies("get_job", 410), "may have expired"),
    "unknown job": (replies("get_job", 404), "knows no job"),
}


@pytest.mark.parametrize("sampler", ["qpu", "hybrid"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_explained_and_leaves_nothing_behind(cli, leap, monkeypatch, tmp_path, fault, sampler):
    leap.solvers["hybrid_bqm"].set_least_seconds(0.01)  # so that a job fits a short time limit
    cause, message = FAULTS[fault]
    cause(leap, monkeypatch)
    before = set(threading.enumerate())
    outcome = cli(f"solve 4 --sampler {sampler} --time-limit {1 if fault == 'endless job' else 60}")
    assert (outcome.code, outcome.out) == (3, "")
    assert message in outcome.err
    assert "--sampler neal" in outcome.err
    assert len(leap.jobs) <= 1
    for thread in set(threading.enumerate()) - before:
        thread.join(5)
        assert not thread.is_alive()
    assert TOKEN not in outcome.err + "".join(path.read_text() for path in tmp_path.rglob("*.json*"))


@pytest.mark.parametrize("fault", ["rejected token", "token with a line break", "503 on submitting"])
def test_no_traceback_holds_the_token(leap, monkeypatch, fault):
    FAULTS[fault][0](leap, monkeypatch)
    with pytest.raises(hadqubo.RemoteError) as caught:
        hadqubo.solve(4)
    assert TOKEN not in "".join(traceback.format_exception(caught.value))


def test_a_broken_configuration_file_is_not_quoted(cli, tmp_path, monkeypatch):
    (tmp_path / "my.conf").write_text(f"token = {TOKEN}\n")
    monkeypatch.setenv("DWAVE_CONFIG_FILE", "my.conf")
    with pytest.raises(hadqubo.InputError, match=r"my\.conf") as caught:
        hadqubo.solve(4)
    assert TOKEN not in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize(
    "faults", [{"submit": [DROP]}, {"get_job": [500, DROP, 429]}, {"list_solvers": [503]}], ids=str
)
def test_a_passing_fault_costs_no_second_submission(leap, faults):
    leap.faults = {route: list(each) for route, each in faults.items()}
    assert_hadamard(hadqubo.solve(4, seed=1).matrix, 4)
    assert len(leap.jobs) == 1


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (f"token = {TOKEN}\u200b", "not ASCII"),
        (f"token = {TOKEN}\npoll_strategy = x", "polling_schedule is not valid"),
    ],
)
def test_a_local_mistake_is_not_blamed_on_leap(cli, leap, tmp_path, monkeypatch, settings, cause):
    (tmp_path / "my.conf").write_text(f"[defaults]\n{settings}\n", encoding="utf-8")
    monkeypatch.setenv("DWAVE_CONFIG_FILE", "my.conf")
    monkeypatch.delenv("DWAVE_API_TOKEN")
    outcome = cli("solve 4")
    assert outcome.code == 2
    assert cause in outcome.err
