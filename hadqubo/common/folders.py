"""Where hadqubo keeps files between runs."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """For what can be made again."""
    return Path(os.environ.get("HADQUBO_CACHE_DIR") or platformdirs.user_cache_dir("hadqubo"))


def journal_folder() -> Path:
    """For records of paid work, which a cache cleaner must not remove."""
    return Path(os.environ.get("HADQUBO_JOURNAL_DIR") or platformdirs.user_state_path("hadqubo") / "journals")
