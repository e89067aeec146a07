"""What the client's many exceptions mean to a user."""

from collections.abc import Callable
from typing import TypeVar

import requests
from dwave.cloud import exceptions
from dwave.cloud.api.exceptions import RequestTimeout, ResourceAuthenticationError

from hadqubo.common.errors import HadquboError, RemoteError
from hadqubo.leap.credentials import Credentials

Value = TypeVar("Value")


class TransientError(RemoteError):
    """A fault that may be gone in a moment, so that a request which costs nothing can be repeated."""


class UnansweredError(TransientError):
    """No verdict came back from Leap itself, so the request may still take effect."""


class NoSolverError(RemoteError):
    """Leap offers no solver of the name or kind that was asked for."""


def translate_errors(request: Callable[[], Value], credentials: Credentials) -> Value:
    """Run a request. A failure becomes a `RemoteError` that has no link to the original, or its token."""
    try:
        return request()
    except HadquboError:
        raise
    except Exception as error:  # the client lets anything through, down to a KeyError on a bad reply
        kind, message = _diagnose(error, credentials)
    raise kind(credentials.hide_token(message))


def _diagnose(error: Exception, credentials: Credentials) -> tuple[type[RemoteError], str]:
    status = _http_status(error)
    detail = " ".join(credentials.hide_token(str(error)).split())[:300]
    if status == 401 or isinstance(error, ResourceAuthenticationError):
        return (
            RemoteError,
            f"Leap rejected the token from {credentials.source}; copy it again from your dashboard",
        )
    if isinstance(error, exceptions.SolverNotFoundError):
        return NoSolverError, (
            "no such solver is available: it is offline, unknown to this account, or of another kind; "
            "`hadqubo leap check` lists those that are"
        )
    if status == 429:
        return TransientError, f"Leap is refusing requests for now (HTTP 429: {detail}); try again later"
    if status and status >= 500:
        kind = UnansweredError if status in (502, 504) else TransientError  # a gateway cannot speak for Leap
        return kind, f"Leap had a server error (HTTP {status}: {detail}); try again later"
    # The client calls a refused connection a timeout too.
    if isinstance(error, RequestTimeout | requests.Timeout):
        return (
            UnansweredError,
            "the connection to Leap failed or timed out; check the network and the endpoint",
        )
    if isinstance(error, requests.ConnectionError | requests.exceptions.ChunkedEncodingError):
        return (
            UnansweredError,
            f"the connection to Leap failed ({detail}); check the network and the endpoint",
        )
    if isinstance(error, exceptions.SolverError | exceptions.ProblemUploadError) or status:
        return RemoteError, f"Leap refused the request: {detail}"
    return RemoteError, f"Leap's reply is malformed ({type(error).__name__}: {detail})"


def _http_status(error: Exception) -> int | None:
    status = getattr(error, "error_code", None) or getattr(
        getattr(error, "response", None), "status_code", None
    )
    return status if isinstance(status, int) and status >= 400 else None
