"""The hybrid solvers: the nonlinear one, and what a job's time costs."""

import re
import shlex
import time

import dimod
import pytest
from dwave.optimization import Model
from dwave.system import LeapHybridCQMSampler, LeapHybridNLSampler

import hadqubo
from hadqubo.common import clock
from hadqubo.leap.hybrid_times import documented_least_seconds
from hadqubo.leap.journal import Journal
from tests.leap.stand_in import DROP
from tests.truth import assert_hadamard

HYBRIDS = ["hybrid", "hybrid-cqm", "hybrid-nl"]


def advised(outcome):
    (command,) = re.findall(r"To go on from here: hadqubo (.*)", outcome.err)
    return command


def fail_first_job(leap, **stamps):
    leap.spoil = lambda reply: {"status": "FAILED", **stamps} if len(leap.jobs) == 1 else reply


@pytest.mark.parametrize("order", [4, 28])
def test_the_nonlinear_solver_gives_a_checked_matrix(cli, stride, order):
    outcome = cli(f"solve {order} --sampler hybrid-nl --json")
    assert_hadamard(outcome.record["matrix"], order)
    assert outcome.record["max_variables"] <= max(order, 9)
    bill = outcome.record["leap"]
    assert (bill["solver"], bill["billed_seconds"], bill["quota_seconds"]) == ("hybrid_nl", 5, 0.25)
    assert "0.25 s of the account's quota" in outcome.err
    assert stride.billed == 5


def test_the_nonlinear_solver_is_not_held_to_the_limits_of_a_bqm(cli):
    options = "668 --formulation goethals-seidel --multipliers none --ideal --json"
    assert "too large" in cli(f"leap estimate {options} --sampler hybrid").err
    (estimate,) = cli(f"leap estimate {options} --sampler hybrid-nl").record["estimates"]
    assert (estimate["variables"], estimate["seconds_per_call"]) == (668, 5)


def test_nonlinear_jobs_stay_within_the_budget_and_replay(stride):
    assert not hadqubo.solve(4, sampler="hybrid-nl", count=7, budget=14).found
    assert stride.billed == 10
    assert hadqubo.resume(budget=15).sampler_calls == len(stride.jobs) == 3


@pytest.mark.parametrize(
    "faults", [{"submit": [DROP], "list_jobs": [500] * 4}, {"get_answer_data": [403]}], ids=str
)
def test_a_nonlinear_answer_that_was_missed_is_collected_with_its_solver_offline(cli, stride, faults):
    stride.faults = {route: list(each) for route, each in faults.items()}
    assert cli("solve 4 --sampler hybrid-nl").code == 3
    stride.offline = set(stride.solvers)
    assert_hadamard(cli("leap resume").out, 4)
    assert len(stride.jobs) == 1


def test_a_garbled_download_is_blamed_on_leap_and_can_be_tried_again(cli, stride, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(stride, "get_answer_data", lambda *_: b"<html>")
        outcome = cli("solve 4 --sampler hybrid-nl")
    assert (outcome.code, "malformed" in outcome.err) == (3, True)
    assert_hadamard(cli("leap resume").out, 4)
    assert len(stride.jobs) == 1


@pytest.mark.parametrize("sampler", HYBRIDS)
@pytest.mark.parametrize("options", ["--time-limit 2", "--param job_seconds=90 --time-limit 60"])
def test_a_job_that_outlasts_the_time_limit_is_not_bought(cli, stride, sampler, options):
    outcome = cli(f"solve 4 --sampler {sampler} {options}")
    assert (outcome.code, stride.jobs) == (2, {})
    (longer,) = re.findall(r"--time-limit \d+", outcome.err)
    assert cli(f"solve 4 --sampler {sampler} {options} {longer}").code == 0


def test_nor_is_a_later_job(cli, leap, monkeypatch):
    now = clock.now
    monkeypatch.setattr(clock, "now", lambda: now() + 40 * len(leap.jobs))
    outcome = cli("solve 4 --sampler hybrid --count 7 --budget 999 --param job_seconds=40 --time-limit 100")
    assert (outcome.code, len(leap.jobs)) == (1, 2)
    assert "Time limit reached" in outcome.err
    assert cli("leap resume --time-limit 30").code == 1
    assert len(leap.jobs) == 2


@pytest.mark.parametrize(
    ("variables", "seconds"), [(1, 3), (1024, 3), (2560, 6.5), (20_000, 120), (100_000, 600), (200_000, 600)]
)
def test_the_documented_least_time_of_a_bqm(variables, seconds):
    assert documented_least_seconds(dimod.BQM(variables, "BINARY")) == seconds


def test_the_other_least_times_are_those_that_ocean_works_out(stride):
    cqm = dimod.CQM.from_bqm(dimod.BQM(40_000, "BINARY"))
    nonlinear = Model()
    total = nonlinear.binary(10**7)
    for _ in range(200):
        total = total + total
    for kind, model, least in [
        (LeapHybridCQMSampler, cqm, "min_time_limit"),
        (LeapHybridNLSampler, nonlinear, "estimated_min_time_limit"),
    ]:
        with kind() as sampler:
            assert 5 < documented_least_seconds(model) == pytest.approx(getattr(sampler, least)(model), 1e-3)


def test_an_estimate_with_no_account_grows_with_the_model(cli):
    (estimate,) = cli("leap estimate 16 --sampler hybrid --json").record["estimates"]
    assert estimate["seconds_per_call"] == pytest.approx(3 + 7 * (1800 - 1024) / (4096 - 1024))


@pytest.mark.parametrize("sampler", HYBRIDS)
def test_after_a_failed_job_the_advised_command_finishes_the_run(cli, stride, sampler):
    fail_first_job(stride)
    command = advised(cli(f"solve 4 --sampler {sampler}"))
    assert advised(cli("leap resume")) == command  # with no more budget, it buys nothing
    assert len(stride.jobs) == 1
    assert_hadamard(cli(command).out, 4)
    assert stride.billed == float(shlex.split(command)[-1])


def test_a_failed_job_counts_for_no_longer_than_leap_had_it(cli, leap):
    fail_first_job(leap, solved_on="2026-01-01T00:00:00.25Z", submitted_on="2026-01-01T00:00:00Z")
    assert "--budget" not in (command := advised(cli("solve 4 --sampler hybrid --budget 4")))
    assert cli(f"{command} --json").record["leap"]["billed_seconds"] == 3.25


@pytest.mark.parametrize("options", ["--sampler hybrid", "--sampler qpu --reads 1 --budget 0.02"])
def test_after_a_spent_budget_the_advised_command_buys_more(cli, leap, options):
    command = advised(cli(f"solve 4 --count 7 {options}"))
    bought = len(leap.jobs)
    cli(command)
    assert len(leap.jobs) > bought


@pytest.mark.parametrize("sampler", HYBRIDS)
def test_a_refusal_is_reported_in_leaps_words(cli, stride, sampler):
    stride.quota_left = False
    assert "insufficient remaining solver access time" in cli(f"solve 4 --sampler {sampler}").err


@pytest.mark.parametrize("sampler", HYBRIDS)
def test_a_job_with_no_reply_that_is_not_listed_yet_stays_pending(cli, stride, monkeypatch, sampler):
    stride.faults = {"submit": [DROP]}
    with monkeypatch.context() as patch:
        patch.setattr(stride, "list_jobs", lambda *_: [])
        assert cli(f"solve 4 --sampler {sampler} --journal run.jsonl").code == 3
    (job,) = Journal.read("run.jsonl", hold=False).jobs.values()
    assert job.is_pending


@pytest.mark.parametrize("sampler", HYBRIDS)
def test_a_slow_upload_takes_none_of_the_time_that_a_job_has_to_arrive(stride, monkeypatch, sampler):
    combine = stride.combine
    uploaded = []
    monkeypatch.setattr(stride, "combine", lambda *request: uploaded.append(time.time()) or combine(*request))
    journal = Journal.read(hadqubo.solve(4, sampler=sampler).leap["journal"], hold=False)
    (job,) = journal.jobs.values()
    assert job.time >= uploaded[0]


def test_a_job_that_its_upload_has_made_too_late_is_not_bought(cli, leap, monkeypatch):
    now = clock.now
    monkeypatch.setattr(clock, "now", lambda: now() + 70 * len(leap.uploads))
    outcome = cli("solve 4 --sampler hybrid --param job_seconds=40 --time-limit 100")
    assert (outcome.code, leap.jobs) == (1, {})
