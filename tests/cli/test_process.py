"""What only a real process shows: imports, signals, terminals and a cache that cannot be written."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import hadqubo
from tests.truth import assert_hadamard

HOPELESS = "solve 40 --formulation spin-vectors --decompose none"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


@pytest.mark.parametrize("arguments", [["--help"], ["verify", "h.txt"]])
def test_light_commands_import_no_solver(tmp_path, arguments):
    (tmp_path / "h.txt").write_text("++\n+-\n")
    command = [sys.executable, "-X", "importtime", "-m", "hadqubo", *arguments]
    imports = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    modules = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "hadqubo.cli.app" in modules
    assert not modules & {"dimod", "numba", "matplotlib", "dwave.system"}


@posix_only
@pytest.mark.parametrize("sampler", ["neal", "pair-exchange"])
def test_ctrl_c_reports_and_exits_130(spawn, sampler):
    child = spawn(f"{HOPELESS} --sampler {sampler} --time-limit 600 --json")
    assert "Searching" in child.stderr.readline()
    with pytest.raises(subprocess.TimeoutExpired):
        child.wait(1)
    child.send_signal(signal.SIGINT)
    out, err = child.communicate(timeout=60)
    assert child.returncode == 130
    assert json.loads(out)["status"] == "interrupted"
    assert "Traceback" not in err


@posix_only
def test_progress_shows_on_a_terminal_and_not_in_a_pipe(spawn):
    line = "solve 16 --formulation spin-vectors --decompose none --sampler random --time-limit 2"
    screen, terminal = os.openpty()
    watched, piped = spawn(line, stderr=terminal, env=os.environ | {"TERM": "xterm"}), spawn(line)
    shown = b""
    while b"Time limit" not in shown:
        shown += os.read(screen, 4096)
    assert watched.wait() == 1
    assert b" s, " in shown.split(b"Time limit")[0]
    assert "\x1b" not in piped.communicate()[1]
    os.close(screen)
    os.close(terminal)


def test_an_install_with_nowhere_to_cache_still_runs(spawn, tmp_path):
    # A file in the place of each cache folder stops even root from writing there.
    package = tmp_path / "hadqubo"
    shutil.copytree(Path(hadqubo.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    blocker = package / "samplers" / "pair_exchange" / "kernels" / "__pycache__"
    blocker.touch()
    blocked = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "HADQUBO_CACHE_DIR"], str(blocker))
    out, err = spawn("solve 8 --sampler pair-exchange", env=os.environ | blocked).communicate()
    assert_hadamard(out, 8)
    assert "Compiling" in err
