"""The suite cannot reach another machine, or the credentials of whoever runs it.

The guard is tried by raising its audit events, so that even a broken guard sends nothing anywhere.
"""

import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from hadqubo.leap.credentials import find_credentials

ELSEWHERE = "192.0.2.1"  # reserved for documentation


def test_only_loopback_passes_the_guard():
    with socket.socket() as unconnected:
        sys.audit("socket.connect", unconnected, ("127.0.0.1", 80))
        with pytest.raises(OSError, match="loopback only"):
            sys.audit("socket.connect", unconnected, (ELSEWHERE, 80))
    with pytest.raises(OSError, match="loopback only"):
        sys.audit("socket.getaddrinfo", "leap.invalid", 443, 0, 0, 0)


def test_child_processes_have_the_guard():
    program = "import sys; sys.audit('socket.getaddrinfo', 'leap.invalid', 443, 0, 0, 0)"
    assert (
        "loopback only"
        in subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    )


def test_no_credentials_are_in_sight():
    assert find_credentials() is None


def test_that_holds_for_someone_who_has_credentials(tmp_path):
    (tmp_path / "dwave").mkdir()
    (tmp_path / "dwave" / "dwave.conf").write_text("[defaults]\ntoken = from-a-file\n")
    theirs = {name: value for name, value in os.environ.items() if not name.startswith("DWAVE_")}
    theirs |= {"DWAVE_API_TOKEN": "from-the-environment", "XDG_CONFIG_HOME": str(tmp_path)}
    command = [sys.executable, "-m", "pytest", "-q", f"{__file__}::test_no_credentials_are_in_sight"]
    assert (
        subprocess.run(command, env=theirs, cwd=Path(__file__).parents[2], capture_output=True).returncode
        == 0
    )
