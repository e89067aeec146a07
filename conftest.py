"""Every test, the doctests too, runs on loopback alone and without the credentials of whoever runs it."""

import os
import shutil
import tempfile
from pathlib import Path

from hypothesis import settings

from tests.isolation.loopback import refuse_other_hosts

collect_ignore = ["tests/isolation/sitecustomize.py"]  # it is for child processes

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    home = Path(tempfile.mkdtemp(prefix="hadqubo-tests-"))
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    for name in [name for name in os.environ if name.startswith("DWAVE_") or name.lower().endswith("_proxy")]:
        del os.environ[name]
    (home / "dwave.conf").touch()
    isolation = str(Path(__file__).parent / "tests" / "isolation")
    os.environ.update(
        DWAVE_CONFIG_FILE=str(home / "dwave.conf"),
        DWAVE_CACHE_ENABLED="false",
        OPENBLAS_NUM_THREADS="1",  # the test workers already take every core
        XDG_CONFIG_HOME=str(home / "config"),
        HADQUBO_CACHE_DIR=str(home / "cache"),
        HADQUBO_JOURNAL_DIR=str(home / "journals"),
        # Child processes load the same guard, through the sitecustomize in that folder.
        PYTHONPATH=os.pathsep.join(filter(None, [isolation, os.environ.get("PYTHONPATH")])),
    )
    refuse_other_hosts()
