"""Kernels are never stale, and other people's Numba code is left alone. Each case needs a new process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hadqubo

PACKAGE = Path(hadqubo.__file__).parent

HELPER = """
from hadqubo.samplers.simd.jit import inlined

@inlined
def value():
    return {}
"""

KERNEL = """
from hadqubo.samplers.simd import shared_helper
from hadqubo.samplers.simd.jit import kernel
from tiny import own_helper

@kernel
def total():
    return shared_helper.value() + own_helper.value()
"""

CALL_KERNEL = """
from tiny.entry import total
print(total(), "loaded" if total.stats.cache_hits else "compiled")
"""

IMPORT_OUR_SAMPLERS = """
import dimod, hadqubo, numba
from numba.experimental import jitclass

samplers = (hadqubo.TabuSampler(), hadqubo.PairExchangeSampler())
"""

USE_OUR_SAMPLERS = """
for sampler in samplers:
    sampler.sample(dimod.BQM({"a": 1}, {}, 0, "SPIN"), seed=1)
"""

JITCLASS = """
@jitclass([("value", numba.int64)])
class Box:
    def __init__(self, value):
        self.value = value

print(Box(42).value)
"""

MADE_BY_EXEC = """
scope = {}
exec("def double(x): return 2 * x", scope)
print(numba.njit(scope["double"])(21))
"""


def output_of(script, folder):
    """What a new Python prints, with the packages in `folder` first on its path."""
    environment = os.environ | {"PYTHONPATH": str(folder)}
    # -B, since Python's own cache can miss an edit that keeps a file's size and second.
    command = [sys.executable, "-B", "-c", script]
    child = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
    assert child.returncode == 0, child.stderr
    return child.stdout.strip()


@pytest.mark.parametrize("changed", ["hadqubo/samplers/simd/shared_helper.py", "tiny/own_helper.py"])
def test_a_changed_helper_compiles_the_kernel_afresh(tmp_path, changed):
    shutil.copytree(PACKAGE, tmp_path / "hadqubo", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "hadqubo/samplers/simd/shared_helper.py").write_text(HELPER.format(1))
    (tmp_path / "tiny").mkdir()
    (tmp_path / "tiny/own_helper.py").write_text(HELPER.format(1))
    (tmp_path / "tiny/entry.py").write_text(KERNEL)
    assert output_of(CALL_KERNEL, tmp_path) == "2 compiled"
    assert output_of(CALL_KERNEL, tmp_path) == "2 loaded"
    (tmp_path / changed).write_text(HELPER.format(5))
    assert output_of(CALL_KERNEL, tmp_path) == "6 compiled"


@pytest.mark.parametrize("script", [JITCLASS, MADE_BY_EXEC], ids=["jitclass", "exec"])
def test_other_numba_code_works_after_our_samplers(script):
    # Before their use too, since a hook might behave once it has seen one of our kernels compile.
    program = IMPORT_OUR_SAMPLERS + script + USE_OUR_SAMPLERS + script
    assert output_of(program, PACKAGE.parent).split() == ["42", "42"]
