"""What D-Wave's manuals say that Leap may do, beyond what the stand-in does by default."""

import base64
import time
from contextlib import closing

import dimod
import numpy as np
import pytest
from dwave.system.coupling_groups import coupling_groups

import hadqubo
from hadqubo.common.stop import in_background
from hadqubo.leap.answers import read_answer
from hadqubo.leap.chip import Chip
from hadqubo.leap.credentials import require_credentials
from hadqubo.leap.journal import VariableMap
from hadqubo.leap.physical import PhysicalProblem
from hadqubo.leap.service import Service
from tests.leap.solvers import Qpu
from tests.truth import assert_hadamard


@pytest.mark.parametrize(("strength", "limit"), [(-1, -13), (1, 10)])
def test_scaling_meets_the_limit_on_a_group_of_couplers(strength, limit):
    chip = Chip(Qpu("Zephyr", "zephyr", [3, 4], dead=3).described)
    chip.properties["extended_j_range"] = [-2, 2]  # so that the groups' limit is the tightest
    model = dimod.BQM({}, dict.fromkeys(chip.graph.edges, strength), 0, "SPIN")
    scaled = PhysicalProblem.from_bqm(model).scaled_to_fit(chip.properties).to_bqm()
    totals = [sum(scaled.quadratic[edge] for edge in group) for group in coupling_groups(chip.graph)]
    assert max(totals, key=abs) == pytest.approx(limit)


def test_a_histogram_is_spread_into_reads():
    def encoded(values, dtype):
        return base64.b64encode(np.array(values, dtype).tobytes()).decode()

    answer = {
        "format": "qp",
        "num_variables": 5760,
        "active_variables": encoded([30, 31], "<i4"),
        "solutions": encoded([0b01000000, 0b11000000], "u1"),
        "energies": encoded([-1, 0], "<f8"),
        "num_occurrences": encoded([2, 1], "<i4"),
    }
    variable_map = VariableMap(variables=[0, 1], chains=[[31], [30]])
    spins = read_answer({"type": "ising", "answer": answer}, variable_map, 3).spins
    assert spins.tolist() == [[1, -1], [1, -1], [1, 1]]


@pytest.mark.parametrize("sampler", ["qpu", "hybrid", "hybrid-cqm", "hybrid-nl"])
def test_the_reply_to_a_submission_may_hold_the_answer(stride, sampler):
    stride.answers_at_once = True
    result = hadqubo.solve(4, sampler=sampler, seed=1)
    assert_hadamard(result.matrix, 4)
    assert result.leap["problem_ids"] == list(stride.jobs)


def test_a_question_that_leap_holds_is_not_taken_for_a_stall(cli, leap):
    leap.finishes = lambda number: False
    cli("solve 4 --sampler qpu --time-limit 0.5")
    leap.hold_seconds = 1.4  # Leap's second, and the way there and back
    with closing(Service(require_credentials())) as service:
        reply = in_background(lambda: service.fetch(next(iter(leap.jobs))))
        time.sleep(1.2)
        assert not service.is_stalled
        assert reply.result()["status"] == "IN_PROGRESS"


@pytest.mark.parametrize("faults", [[], [409]], ids=["409 in the list", "HTTP 409"])
def test_abandoning_keeps_the_answer_of_a_job_that_ends_just_before_it_is_cancelled(
    cli, leap, monkeypatch, faults
):
    leap.unfinished = "PENDING"
    leap.finishes = lambda number: False
    assert cli("solve 4 --sampler qpu --seed 1 --time-limit 0.5").code == 3
    get_job = leap.get_job

    def finish_afterwards(*request):
        reply = get_job(*request)
        leap.finishes = lambda number: True
        return reply

    monkeypatch.setattr(leap, "get_job", finish_afterwards)
    leap.faults = {"cancel": list(faults)}
    assert_hadamard(cli("leap resume --abandon-pending --time-limit 60").out, 4)
    assert len(leap.jobs) == 1


@pytest.mark.parametrize(
    ("kind", "sampler", "limit"),
    [
        ("bqm", "hybrid", "maximum_number_of_biases"),
        ("cqm", "hybrid-cqm", "maximum_number_of_constraints"),
        ("nl", "hybrid-nl", "maximum_state_size"),
        ("nl", "hybrid-nl", "maximum_number_of_nodes"),
    ],
)
def test_a_model_past_a_solvers_limit_is_not_uploaded(cli, stride, kind, sampler, limit):
    stride.solvers[f"hybrid_{kind}"].properties[limit] = 1
    outcome = cli(f"solve 4 --sampler {sampler}")
    assert (outcome.code, stride.uploads) == (2, {})
    assert f"{limit} is 1," in outcome.err


def test_nor_is_a_job_that_would_run_for_too_long(cli, stride):
    stride.solvers["hybrid_nl"].properties["maximum_time_limit_hrs"] = 0.01
    outcome = cli("solve 4 --sampler hybrid-nl --param job_seconds=40 --time-limit 100")
    assert (outcome.code, stride.uploads) == (2, {})
    assert "at most 36 s" in outcome.err


def test_strides_warnings_are_passed_on(cli, stride):
    def warn(reply):
        reply["answer"]["timing"]["warnings"] = ["The time limit was short."]
        return reply

    stride.spoil = warn
    assert "hybrid_nl warns: The time limit was short." in cli("solve 4 --sampler hybrid-nl").err
