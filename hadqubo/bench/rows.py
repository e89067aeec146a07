"""A row of a results file: what was run, and counts that can be added up."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

FORMAT_VERSION = 2
TUNING = "tuning"
SCORING = "scoring"

BQM = "bqm"
SYSTEM = "system"
TEXTBOOK = "textbook"
INSTANCE = "instance"
GIVEN = (BQM, "polynomial", SYSTEM, "cqm", "nonlinear", TEXTBOOK, INSTANCE)
"""What a sampler can be given. Rows are ranked against each other only if this and the method agree."""

MAX_CUT = "max-cut"
SIMULATION = "classical simulation"


class Setting(NamedTuple):
    """What was run. Rows add up when these agree.

    Attributes:
        order: The order of the matrix sought, or 0 for an instance.
        formulation: The formulation's name; for an instance, `MAX_CUT` or ``model``.
        decompose: The method's name, or ``none`` for the whole model.
        sampler: The sampler's name.
        effort: Sweeps in a read, or calls in a decomposition.
        parameters: The sampler's keywords as a JSON object, or empty.
        phase: `TUNING`, `SCORING`, or empty.
        given: One of `GIVEN`.
        device: `SIMULATION` for a sampler that only imitates a chip, or empty.
        instance: The name of a user's model, or empty.
        checksum: Of that model's biases.
        target: The energy that counts as a success on it. None stands for the lowest that anyone finds.
    """

    order: int
    formulation: str
    decompose: str
    sampler: str
    effort: int
    parameters: str = ""
    phase: str = ""
    given: str = BQM
    device: str = ""
    instance: str = ""
    checksum: str = ""
    target: float | None = None


@dataclass(frozen=True)
class Row:
    """Some attempts at one setting.

    Attributes:
        successes: On an instance with no target, the attempts that reached `energy`.
        seconds: The total over the attempts.
        setup_seconds: Building the model, embedding and warming up, none of which is in `seconds`.
        billed_seconds: What Leap charged.
        error: Why the attempts ended early, if they did.
        energy: On an instance, the lowest of any attempt.
        tuned_on: The instances on which the setting was chosen.
    """

    setting: Setting
    seed: int
    attempts: int = 0
    successes: int = 0
    seconds: float = 0.0
    setup_seconds: float = 0.0
    billed_seconds: float = 0.0
    error: str = ""
    machine: str = ""
    energy: float | None = None
    tuned_on: str = ""

    def judged_by(self, lowest: float | None) -> "Row":
        """The row as it counts once `lowest` is the best energy known. A target of its own overrules that."""
        is_beaten = self.setting.target is None and self.energy != lowest
        return replace(self, successes=0) if is_beaten else self

    def cells(self) -> dict[str, object]:
        """The value for each column of a results file, in the file's order."""
        own = {field.name: getattr(self, field.name) for field in fields(self)[1:]}
        return {**self.setting._asdict(), **own, "format_version": FORMAT_VERSION}


def lowest_energy(rows: Iterable[Row]) -> float | None:
    """The lowest that any of the rows reached, if they have energies."""
    return min((row.energy for row in rows if row.energy is not None), default=None)


COLUMNS = list(Row(Setting(0, "", "", "", 0), 0).cells())
"""The version comes last, so that a row which was cut short always shows it."""

REQUIRED = [
    "order",
    "formulation",
    "decompose",
    "sampler",
    "effort",
    "seed",
    "attempts",
    "successes",
    "seconds",
]
