"""Finding Ocean's credentials without a network call, and keeping the token out of messages."""

import os
from dataclasses import dataclass, field

from dwave.cloud.config import get_configfile_paths, load_config, load_profile_from_files, validate_config_v1
from dwave.cloud.config.exceptions import ConfigFileError

from hadqubo.common.errors import InputError


@dataclass(frozen=True)
class Credentials:
    """A token, and in words where it came from."""

    token: str = field(repr=False)
    source: str
    profile: str | None

    def hide_token(self, text: str) -> str:
        """`text` with ``[token]`` wherever it held the token."""
        for piece in self.token.split():  # a pasted token may have stray spaces, which messages escape
            text = text.replace(piece, "[token]")
        return text


def find_credentials(profile: str | None = None) -> Credentials | None:
    """The credentials that Ocean would use, from the environment or its configuration files.

    Args:
        profile: A section of the configuration file. By default, Ocean's choice.

    Returns:
        None if no token is set.

    Raises:
        InputError: The configuration is unreadable or invalid. The message never quotes the token.
    """
    try:
        config = load_config(profile=profile)
        if not (token := config.get("token")):
            return None
        validate_config_v1(config)
    except (ConfigFileError, ValueError) as error:
        cause = _cause(error)
    else:
        if not token.isascii():
            raise InputError(
                f"the token from {_source(profile)} holds a character that is not ASCII; paste it again"
            )
        return Credentials(token, _source(profile), profile)
    # Raised out here, since the parser's own error quotes the file's lines.
    raise InputError(f"cannot read D-Wave's configuration: {cause}; mend it, or use --sampler neal")


def require_credentials(profile: str | None = None) -> Credentials:
    """Like `find_credentials`, but with no token it raises an `InputError` that says how to set one."""
    if credentials := find_credentials(profile):
        return credentials
    raise InputError(
        "no D-Wave credentials were found; set DWAVE_API_TOKEN to the token on your Leap dashboard, or run "
        "`dwave config create`. A trial account has no API token: to rehearse on a simulated chip, use "
        "--sampler qpu-sim, and to search on this machine, --sampler neal"
    )


def _cause(error: Exception) -> str:
    if isinstance(error, UnicodeError):
        return "it is not UTF-8 text"
    if hasattr(error, "errors"):  # the validator's own text quotes the values
        return f"the setting for {error.errors()[0]['loc'][0]} is not valid"
    return str(error)


def _source(profile: str | None) -> str:
    if os.environ.get("DWAVE_API_TOKEN"):
        return "the environment variable DWAVE_API_TOKEN"
    profile = profile or os.environ.get("DWAVE_PROFILE")
    chosen = os.environ.get("DWAVE_CONFIG_FILE")
    files = [chosen] if chosen else get_configfile_paths()
    token = load_profile_from_files(files, profile)["token"]
    while len(files) > 1 and _token_in(files[:-1], profile) == token:  # later files override earlier ones
        files = files[:-1]
    return f"the file {files[-1]}" + (f", profile {profile}" if profile else "")


def _token_in(files: list[str], profile: str | None) -> object:
    try:
        return load_profile_from_files(files, profile).get("token")
    except ValueError:  # the profile is in a later file
        return None
