"""From Leap's reply to samples of the model that was submitted."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
from dwave.cloud.coders import decode_bq, decode_qp_numpy

from hadqubo.common.arrays import Spins
from hadqubo.common.errors import InputError
from hadqubo.leap.journal import Answer, VariableMap
from hadqubo.model.files.states import read_states
from hadqubo.model.samples import spins_of


class _Decoded(NamedTuple):
    spins: Spins
    repeats: Sequence[int]
    microseconds: float | None
    chain_break_fraction: float | None = None


def read_answer(message: dict[str, Any], variable_map: VariableMap, reads: int) -> Answer:
    """Decode Leap's reply to a finished job.

    Args:
        message: The reply, parsed from JSON, with the ``content`` of an answer that it only refers to.
        variable_map: The variables and chains that the job was submitted with.
        reads: How many reads were asked for.

    Raises:
        Exception: Of any kind, if the reply is malformed. Call this through `translate_errors`.
    """
    chains = variable_map.chains
    try:
        found = _of_hybrid(message, variable_map) if chains is None else _of_qpu(message, chains)
    except InputError as error:  # here it is not the user's input that is at fault
        raise ValueError(str(error)) from None
    if not 0 < sum(found.repeats) <= max(reads, len(found.spins)):
        raise ValueError(f"it holds {sum(found.repeats)} samples where {reads} were asked for")
    seconds = None if found.microseconds is None else float(found.microseconds) / 1e6
    if seconds is not None and not 0 <= seconds < np.inf:
        raise ValueError(f"it reports a time of {seconds} s")
    spins = found.spins.repeat(found.repeats, axis=0)
    return Answer(spins=spins, seconds=seconds, chain_break_fraction=found.chain_break_fraction)


def seconds_at_leap(message: dict[str, Any]) -> float | None:
    """How long Leap had a job that has ended, if its reply says. The job cannot have been billed for longer."""
    try:
        held = datetime.fromisoformat(message["solved_on"]) - datetime.fromisoformat(message["submitted_on"])
    except (KeyError, TypeError, ValueError):
        return None
    return held.total_seconds() if held.total_seconds() >= 0 else None


def solver_warnings(message: dict[str, Any]) -> list[str]:
    """What the solver had to say of a job that it answered. Stride puts this among its timings."""
    match message:
        case {"answer": {"timing": {"warnings": [*warnings]}}}:
            return list(map(str, warnings))
    return []


def _of_hybrid(message: dict[str, Any], variable_map: VariableMap) -> _Decoded:
    if (answer := message["answer"])["format"] == "binary-ref":
        return _of_nonlinear(answer, len(variable_map.variables))
    samples = decode_bq(message)["sampleset"]
    return _Decoded(spins_of(samples, variable_map.variables), [1] * len(samples), _charged(samples.info))


def _of_nonlinear(answer: dict[str, Any], num_spins: int) -> _Decoded:
    spins = read_states(answer["content"], num_spins)
    return _Decoded(spins, [1] * len(spins), _charged(answer.get("timing", {})))


def _charged(timing: dict[str, float]) -> float | None:
    return timing.get("charge_time", timing.get("run_time"))


def _of_qpu(message: dict[str, Any], chains: list[list[int]]) -> _Decoded:
    """Each chain takes its majority's value, or its first qubit's in a tie."""
    answer = decode_qp_numpy(message)
    if not set(answer["active_variables"].tolist()).issuperset(qubit for chain in chains for qubit in chain):
        raise ValueError("some of the qubits that were used are missing")
    qubits = np.where(answer["solutions"] == 1, 1, -1)
    votes = np.column_stack([qubits[:, chain].sum(axis=1) for chain in chains])
    spins = np.where(votes, np.sign(votes), qubits[:, [chain[0] for chain in chains]]).astype(np.int8)
    repeats = answer.get("num_occurrences", np.ones(len(spins), int))
    is_broken = np.abs(votes) < [len(chain) for chain in chains]
    chain_break_fraction = float(np.average(is_broken.mean(axis=1), weights=repeats))
    microseconds = answer.get("timing", {}).get("qpu_access_time")
    return _Decoded(spins, repeats.tolist(), microseconds, chain_break_fraction)
