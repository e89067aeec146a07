import json
import shutil
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import hadqubo
from hadqubo import modeling
from hadqubo.leap import account
from hadqubo.leap.journal import Journal
from tests.leap.stand_in import DROP, TOKEN
from tests.truth import assert_hadamard, assert_hadamard_with

STORED = Path(__file__).parent / "stored"


def problems(leap):
    return [json.dumps(job["data"]) for job in leap.jobs.values()]


def test_a_kill_between_submission_and_answer_costs_nothing(cli, spawn, leap):
    undisturbed, expected = hadqubo.solve(12, seed=1), problems(leap)
    leap.jobs.clear()
    leap.finishes = lambda number: number < 2
    child = spawn("solve 12 --seed 1")
    leap.wait_for_jobs(2)
    assert cli("leap resume").code == 2  # the journal is in use
    child.kill()
    child.wait()
    leap.finishes = lambda number: True
    record = cli("leap resume --json").record
    assert problems(leap) == expected
    assert record["matrix"] == undisturbed.to_dict()["matrix"]
    assert record["leap"]["problem_ids"] == list(leap.jobs)


@pytest.mark.parametrize("sampler", ["qpu", "hybrid", "hybrid-cqm"])
def test_a_lost_reply_is_found_by_its_label_even_if_the_solver_has_gone_offline(cli, leap, sampler):
    leap.faults = {"submit": [DROP], "list_jobs": [500] * 4}
    failed = cli(f"solve 4 --sampler {sampler} --journal 'my run.jsonl'")
    assert failed.code == 3
    assert "hadqubo leap resume 'my run.jsonl'" in failed.err
    leap.offline = set(leap.solvers)
    assert_hadamard(cli("leap resume 'my run.jsonl'").out, 4)
    assert len(leap.jobs) == 1


def test_a_job_that_never_arrived_is_submitted_on_resuming(cli, leap):
    leap.faults = {"submit": [503]}
    assert cli("solve 4 --sampler hybrid").code == 3
    assert_hadamard(cli("leap resume").out, 4)
    assert len(leap.jobs) == 1


def test_a_slow_job_is_collected_despite_a_torn_last_line(cli, leap, tmp_path):
    leap.finishes = lambda number: False
    assert cli("solve 4 --time-limit 0.5 --journal run.jsonl").code == 3
    with (tmp_path / "run.jsonl").open("a") as journal:
        journal.write('{"event":"answer","lab')
    leap.finishes = lambda number: True
    first = cli("leap resume run.jsonl --time-limit 60").out
    assert_hadamard(first, 4)
    assert cli("leap resume run.jsonl").out == first
    assert len(leap.jobs) == 1


def test_the_budget_spans_resumptions_until_it_is_raised(leap):
    partial = hadqubo.solve(12, sampler="tabu", seed=1).matrix[:, :2]
    assert not hadqubo.complete(partial, reads=2, budget=0.02, seed=1).found
    assert not hadqubo.resume().found
    assert len(leap.jobs) == 1
    result = hadqubo.resume(budget=2)
    assert_hadamard(result.matrix, 12)
    assert np.array_equal(result.matrix[:, :2], partial)
    assert leap.billed == pytest.approx(result.leap["billed_seconds"])


def test_a_stored_journal_of_format_1_opens_whole(tmp_path):
    path = shutil.copy(STORED / "format-1.jsonl", tmp_path)
    jobs = Journal.read(path, hold=False).jobs.values()
    assert [job.answer.spins.shape for job in jobs] == [(20, 8)] * len(jobs) != []
    result = hadqubo.resume(path)
    assert_hadamard(result.matrix, 8)
    assert result.leap["problem_ids"] == [job.id for job in jobs]


@pytest.mark.parametrize(
    ("event", "field", "value"),
    [
        ("layout", "chains", [1]),
        ("job", "reads", "many"),
        ("submitted", "id", []),
        ("answer", "seconds", "soon"),
    ],
)
def test_a_journal_field_of_the_wrong_type_is_named_with_its_line(tmp_path, event, field, value):
    entries = [json.loads(line) for line in (STORED / "format-1.jsonl").read_text().splitlines()]
    index = [entry["event"] for entry in entries].index(event)
    entries[index][field] = value
    path = tmp_path / "run.jsonl"
    path.write_text("\n".join(map(json.dumps, entries)))
    with pytest.raises(
        hadqubo.InputError, match=rf"line {index + 1} is not a journal entry \({field}: .*\)$"
    ):
        Journal.read(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read"),
        ("", "not the journal"),
        ("++\n+-\n", "not the journal"),
        ('{"event":"start","format_version":99,"request":{}}', "upgrade hadqubo"),
        ('{"event":"answer","label":"x"}', "line 1"),
        ('{"event":"start","format_version":1,"request":{"order":4}}', "damaged"),
    ],
)
def test_a_bad_journal_is_refused(cli, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "run.jsonl").write_text(content)
    outcome = cli("leap resume run.jsonl")
    assert outcome.code == 2
    assert cause in outcome.err


def test_a_journal_holds_no_token(leap):
    assert TOKEN not in Path(hadqubo.solve(4).leap["journal"]).read_text()


def test_a_submission_that_is_still_on_its_way_is_not_repeated(leap):
    leap.solvers["hybrid_bqm"].set_least_seconds(0.01)  # so that a job fits a short time limit
    leap.faults = {"submit": [arrives := threading.Event()]}
    with pytest.raises(hadqubo.RemoteError, match="not been confirmed"):
        hadqubo.solve(4, sampler="hybrid", time_limit=0.2, budget=9)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(account, "SETTLING_SECONDS", 60)
        threading.Timer(0.5, arrives.set).start()
        assert hadqubo.resume(time_limit=60).found
    assert len(leap.jobs) == 1


def test_a_job_that_was_given_up_and_then_turns_up_is_collected(cli, leap):
    leap.faults = {"submit": [DROP], "list_jobs": [500] * 4}
    cli("solve 4 --sampler hybrid --journal run.jsonl")
    with closing(Journal.read("run.jsonl")) as journal:
        journal.write("failed", label=next(iter(journal.jobs)), reason="Leap has no job with this label")
    assert_hadamard(cli("leap resume run.jsonl").out, 4)
    assert len(leap.jobs) == 1


def test_an_unusable_job_can_be_abandoned(cli, leap):
    leap.spoil = lambda reply: reply if reply["id"] != next(iter(leap.jobs)) else {"status": "COMPLETED"}
    assert "--abandon-pending" in cli("solve 4").err
    assert cli("leap resume").code == 3
    assert cli("leap resume --abandon-pending --json").record["leap"]["problem_ids"] == list(leap.jobs)
    assert len(leap.jobs) == 2


@pytest.mark.parametrize("route", ["combine", "get_solver"])
def test_a_search_that_is_left_behind_leaves_no_thread_and_writes_nothing(leap, tmp_path, route):
    leap.solvers["hybrid_bqm"].set_least_seconds(0.01)  # so that a job fits a short time limit
    leap.faults, path = {"submit": [429]}, tmp_path / "run.jsonl"
    with pytest.raises(hadqubo.RemoteError):
        hadqubo.solve(4, sampler="hybrid", journal=path)
    before, leap.faults = set(threading.enumerate()), {route: [answers := threading.Event()]}
    with pytest.raises(hadqubo.RemoteError, match="time limit"):
        hadqubo.resume(path, time_limit=1.8)
    written = path.read_text()
    answers.set()
    for thread in set(threading.enumerate()) - before:
        thread.join(20)
    assert not [
        thread for thread in set(threading.enumerate()) - before if thread.join(5) or thread.is_alive()
    ]
    assert path.read_text() == written


def test_numpy_numbers_go_through_the_journal(leap):
    assert hadqubo.solve(np.int64(12), vectors=np.int64(3), budget=np.float32(1), seed=np.int8(1)).found
    assert hadqubo.resume().vectors.shape == (3, 12)


def test_an_unfinished_journal_of_format_1_replays_every_paid_answer(leap, tmp_path):
    path = shutil.copy(STORED / "format-1-unfinished.jsonl", tmp_path)
    paid = Journal.read(path, hold=False).jobs
    result = hadqubo.resume(path)
    assert (result.sampler_calls, result.leap["budget_spent"]) == (len(paid), True)
    assert not leap.jobs


def test_a_users_own_problem_resumes_from_its_journal_alone(cli, leap):
    a, b = map(modeling.circulant, modeling.sequences(A=8, B=8))
    problem = modeling.problem("pair", np.block([[a, b], [-b.T, a.T]]))
    leap.finishes = lambda number: False
    with pytest.raises(hadqubo.RemoteError):
        hadqubo.solve(problem, sampler="qpu", seed=1, time_limit=0.5, journal="run.jsonl")
    leap.finishes = lambda number: True
    record = cli("leap resume run.jsonl --time-limit 60 --json").record
    assert_hadamard(record["matrix"], 16)
    assert record["matrix"][0] == record["sequences"]["A"] + record["sequences"]["B"]
    assert record["sampler_calls"] == len(leap.jobs)


def test_a_stored_journal_of_format_2_finishes_from_its_own_problem_and_answers(leap, tmp_path):
    result = hadqubo.resume(shutil.copy(STORED / "format-2-unfinished.jsonl", tmp_path))
    assert_hadamard(result.matrix, 16)
    assert not leap.jobs


@pytest.mark.parametrize("name", ["skew", "symmetric"])
def test_a_journal_keeps_the_property_that_was_asked_for(cli, leap, tmp_path, name):
    leap.faults = {"submit": [503]}
    assert cli(f"solve 12 --{name} --sampler qpu --seed 1 --journal run.jsonl").code == 3
    record = cli("leap resume run.jsonl --json").record
    assert_hadamard_with(name, record["matrix"], 12)
    assert record[name] is True
    assert cli("leap resume run.jsonl --json").record["matrix"] == record["matrix"]

    path = tmp_path / "run.jsonl"
    first, second = record["matrix"][:2]
    text = path.read_text().replace(f'"{first}","{second}"', f'"{second}","{first}"')
    path.write_text(text)  # still Hadamard
    refused = cli("leap resume run.jsonl")
    assert refused.code == 2
    assert "fails the exact check" in refused.err
