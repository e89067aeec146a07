"""The hardware and the versions that a timing belongs to."""

import platform
import re
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import hadqubo
from hadqubo.common.team import cores

_PACKAGES = ("numpy", "numba", "dimod", "dwave-samplers", "openjij", "ortools")


@cache
def machine() -> str:
    """The processor, cores, system and package versions, on one line.

    It leaves out the host's name, so that a results file can be shared.
    """
    versions = [f"Python {platform.python_version()}", f"hadqubo {hadqubo.__version__}"]
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    return f"{_processor()}, {cores()} cores, {platform.system()}; {', '.join(versions)}"


def _processor() -> str:
    with suppress(OSError):
        if name := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.M):
            return name[1]
    return platform.processor() or platform.machine()
