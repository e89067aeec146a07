"""Leap changes under a tiled run: its solver, its graph, its address or its health. Nothing is bought twice."""

import json
from pathlib import Path

import pytest

import hadqubo
from hadqubo.leap import polling
from hadqubo.leap.journal import Journal
from tests.leap.conftest import serving
from tests.leap.solvers import Qpu, small_qpu
from tests.leap.stand_in import DROP, TOKEN
from tests.truth import assert_hadamard

TILED = "solve 28 --solver Small --decompose local --count 40 --reads 2 --seed 1 --journal run.jsonl"


def journalled():
    return list(Journal.read("run.jsonl", hold=False).jobs.values())


def tiles_of(job):
    return len(set(job.variable_map.tiles))


def cut_short(cli, leap):
    """The second job is bought, and the run ends before it learns the id."""
    leap.faults = {"submit": [None, DROP], "list_jobs": [500] * 4}
    assert cli(f"{TILED} --budget 0.12").code == 3
    assert [tiles_of(job) > 1 for job in journalled()] == [True, True]


def assert_bought_once(leap, record):
    """Every job is in the result and was read, none repeats another, and the budget held."""
    bill = record["leap"]
    problems = [json.dumps(job["data"]) for job in leap.jobs.values()]
    assert len(set(problems)) == len(problems) > 2
    assert bill["problem_ids"] == list(leap.jobs)
    answered = [job for job in journalled() if job.id]
    held = [(job.call, place) for job in answered for place in set(job.variable_map.tiles)]
    assert len(set(held)) == len(held)
    assert record["reads"] == sum(len(job.answer.spins) * tiles_of(job) for job in answered)
    assert bill["billed_seconds"] == pytest.approx(leap.billed)
    assert leap.billed <= bill["budget_seconds"]
    assert_hadamard(record["matrices"][0], 28)


def test_a_tiled_run_that_is_killed_goes_on_as_if_undisturbed(cli, spawn, leap, either_cache):
    undisturbed = cli(f"{TILED} --budget 0.12 --json").record
    expected = [job["data"] for job in leap.jobs.values()]
    leap.jobs.clear()
    Path("run.jsonl").unlink()
    leap.finishes = lambda number: number < 2
    child = spawn(f"{TILED} --budget 0.12")
    leap.wait_for_jobs(2)
    child.kill()
    child.wait()
    leap.finishes = lambda number: True
    record = cli("leap resume run.jsonl --json").record
    assert record["leap"]["tiles"] > 1
    assert [job["data"] for job in leap.jobs.values()] == expected
    assert record["matrices"] == undisturbed["matrices"]
    assert_bought_once(leap, record)


def test_a_run_goes_on_under_its_solvers_new_name(cli, leap, either_cache):
    cut_short(cli, leap)
    leap.solvers = {"Renamed": Qpu("Renamed", "pegasus", [4], dead=3)}
    stranded = cli("leap resume run.jsonl")
    assert (stranded.code, "--solver NAME" in stranded.err) == (3, True)
    assert all(job.answer for job in journalled())
    assert cli("leap resume run.jsonl --solver Misspelt").code == 3
    assert_bought_once(leap, cli("leap resume run.jsonl --solver Renamed --json").record)
    bought = len(leap.jobs)
    assert hadqubo.resume("run.jsonl", budget=0.16).leap["solver"] == "Renamed"  # it is remembered
    assert len(leap.jobs) > bought


@pytest.mark.parametrize(("dead", "has_fewer_tiles"), [(2, False), (45, True)])
def test_a_run_goes_on_when_the_graph_has_changed(cli, leap, either_cache, dead, has_fewer_tiles):
    cut_short(cli, leap)
    leap.solvers["Small"] = Qpu("Small", "pegasus", [4], dead=dead)
    assert_bought_once(leap, cli("leap resume run.jsonl --budget 0.2 --json").record)
    first, *_, last = jobs = journalled()
    assert (max(map(tiles_of, jobs[2:])) < tiles_of(first)) == has_fewer_tiles
    assert last.answer


def test_a_graph_that_changes_during_a_run_costs_nothing(cli, leap, either_cache):
    changed = Qpu("Small", "pegasus", [4], dead=2)
    leap.spoil = lambda reply: leap.solvers.update(Small=changed) or reply
    assert "graph has changed" in cli(f"{TILED} --budget 0.12").err
    assert_bought_once(leap, cli("leap resume run.jsonl --json").record)


def test_a_solver_is_used_as_soon_as_it_is_back(cli, leap, either_cache):
    cut_short(cli, leap)
    leap.offline = {"Small"}
    assert "offline" in cli("leap resume run.jsonl").err
    leap.offline = set()
    assert_bought_once(leap, cli("leap resume run.jsonl --json").record)


@pytest.mark.parametrize(("sampler", "route"), [("qpu", "get_job"), ("hybrid-nl", "get_answer_data")])
def test_an_outage_while_waiting_is_sat_out(stride, either_cache, monkeypatch, sampler, route):
    monkeypatch.setattr(polling, "OUTAGE_SECONDS", 60)
    stride.faults = {route: [503] * 9 + [DROP] * 4}
    assert_hadamard(hadqubo.solve(4, sampler=sampler).matrix, 4)
    assert (len(stride.jobs), stride.faults[route]) == (1, [])


def test_so_is_one_while_looking_for_a_job_by_its_label(cli, leap, monkeypatch):
    monkeypatch.setattr(polling, "OUTAGE_SECONDS", 60)
    cut_short(cli, leap)
    leap.faults = {"list_jobs": [503] * 9}
    assert_bought_once(leap, cli("leap resume run.jsonl --json").record)


def test_an_outage_that_outlasts_the_time_limit_is_named(cli, leap, monkeypatch):
    monkeypatch.setattr(polling, "OUTAGE_SECONDS", 60)
    leap.faults = {"get_job": [503] * 999}
    assert "HTTP 503" in cli("solve 4 --sampler qpu --time-limit 1").err
    assert cli("leap resume --abandon-pending").code == 3  # the answer may well be there
    leap.faults = {}
    assert_hadamard(cli("leap resume --time-limit 60").out, 4)
    assert len(leap.jobs) == 1


def test_a_pending_job_is_not_sought_at_another_address_nor_the_token_sent_to_the_journals(
    cli, leap, monkeypatch, tmp_path
):
    cut_short(cli, leap)
    assert Journal.read("run.jsonl", hold=False).site.endpoint == leap.url
    assert TOKEN not in (written := Path("run.jsonl").read_text())
    with monkeypatch.context() as patch, serving([small_qpu()], patch, tmp_path) as elsewhere:
        requests = []
        patch.setattr(leap, "verify_request", lambda *request: requests.append(request))
        outcome = cli("leap resume run.jsonl")
    assert outcome.code == 2
    assert leap.url in outcome.err
    assert elsewhere.url in outcome.err
    assert "abandon" not in outcome.err
    assert (requests, elsewhere.jobs, Path("run.jsonl").read_text()) == ([], {}, written)
    assert_bought_once(leap, cli("leap resume run.jsonl --json").record)


def test_a_job_that_is_abandoned_at_another_address_stays_on_the_bill(cli, leap, monkeypatch, tmp_path):
    cut_short(cli, leap)
    with serving([small_qpu()], monkeypatch, tmp_path) as elsewhere:
        bill = cli("leap resume run.jsonl --abandon-pending --json").record["leap"]
    assert bill["billed_seconds"] == pytest.approx(leap.billed + elsewhere.billed, rel=0.02)
    assert Journal.read("run.jsonl", hold=False).site.endpoint == elsewhere.url


def interrupt_once_submitted(leap):
    def progress(_):
        if any(job.id for job in journalled()):
            raise KeyboardInterrupt

    leap.finishes = lambda number: False
    with pytest.raises(KeyboardInterrupt):
        hadqubo.solve(4, sampler="hybrid", journal="run.jsonl", progress=progress)
    leap.finishes = lambda number: True


@pytest.mark.parametrize(("state", "billed", "jobs"), [("PENDING", 0, 2), ("IN_PROGRESS", 3, 1)])
def test_an_interruption_cancels_only_a_job_that_has_not_begun(cli, leap, state, billed, jobs):
    leap.unfinished = state
    interrupt_once_submitted(leap)
    assert leap.billed == journalled()[0].billed == billed
    assert_hadamard(cli("leap resume run.jsonl").out, 4)
    assert (len(leap.jobs), leap.billed) == (jobs, 3)


def test_a_job_that_ends_just_before_it_is_cancelled_is_collected(cli, leap, monkeypatch):
    cancel = leap.cancel

    def finish_first(*request):
        leap.finishes = lambda number: True
        return cancel(*request)

    monkeypatch.setattr(leap, "cancel", finish_first)
    leap.unfinished = "PENDING"
    interrupt_once_submitted(leap)
    assert_hadamard(cli("leap resume run.jsonl").out, 4)
    assert len(leap.jobs) == 1


@pytest.mark.parametrize("is_queued", [True, False])
def test_abandoning_cancels_a_queued_job_and_keeps_a_finished_ones_answer(cli, leap, is_queued):
    leap.unfinished = "PENDING"
    leap.finishes = lambda number: False
    assert cli("solve 4 --sampler qpu --time-limit 0.5").code == 3
    assert leap.billed  # the time limit leaves a job its place in the queue
    leap.finishes = lambda number: number > 1 or not is_queued
    bill = cli("leap resume --abandon-pending --time-limit 60 --json").record["leap"]
    assert [bool(job["seconds"]) for job in leap.jobs.values()] == [False] * is_queued + [True]
    assert bill["billed_seconds"] == pytest.approx(leap.billed)
