"""The errors that hadqubo raises on purpose. Each message names the cause and the way out."""

from typing import Any


class HadquboError(Exception):
    """Base of every expected failure.

    Attributes:
        result: If a search was under way, its `Result` so far, so that nothing found is lost.
        exit_code: What the command line exits with.
    """

    result: Any = None
    exit_code = 2


class InputError(HadquboError, ValueError):
    """An argument or a file cannot be used."""


class TooLargeError(InputError):
    """The request is past a stated size limit."""


class SamplerError(HadquboError):
    """A sampler raised, or returned something that is not a sample of the model."""


class RemoteError(HadquboError):
    """Leap or a cluster failed."""

    exit_code = 3


class BudgetSpentError(HadquboError):
    """The next job would go past the cap on billed time. A search ends on this as on its time limit."""

    exit_code = 1


class UndecidedError(HadquboError):
    """The time limit came before the answer."""

    exit_code = 1
