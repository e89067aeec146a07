"""A row of a results file: what was run, and counts that can be added up."""

from dataclasses import dataclass, fields
from typing import NamedTuple

FORMAT_VERSION = 1
TUNING = "tuning"
SCORING = "scoring"


class Setting(NamedTuple):
    """What was run. Rows add up when these agree.

    Attributes:
        order: The order of the matrix sought.
        formulation: The formulation's name.
        decompose: The method's name, or ``none`` for the whole model.
        sampler: The sampler's name.
        effort: Sweeps in a read, or calls in a decomposition.
        parameters: The sampler's keywords as a JSON object, or empty.
        phase: `TUNING`, `SCORING`, or empty.
    """

    order: int
    formulation: str
    decompose: str
    sampler: str
    effort: int
    parameters: str = ""
    phase: str = ""


@dataclass(frozen=True)
class Row:
    """Some attempts at one setting.

    Attributes:
        seconds: The total over the attempts.
        setup_seconds: Building the model, embedding and warming up, none of which is in `seconds`.
        billed_seconds: What Leap charged.
        error: Why the attempts ended early, if they did.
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

    def cells(self) -> dict[str, object]:
        """The value for each column of a results file, in the file's order."""
        own = {field.name: getattr(self, field.name) for field in fields(self)[1:]}
        return {**self.setting._asdict(), **own, "format_version": FORMAT_VERSION}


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
