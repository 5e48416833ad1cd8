"""Where mscombo may write when the user has not said."""

import os
import tempfile
from pathlib import Path

import platformdirs


def user_folder(name: str) -> Path:
    """A writable folder in the user's cache or, where HOME is read-only, in the temporary one."""
    folder = platformdirs.user_cache_path("mscombo") / name
    if _is_writable(folder):
        return folder
    # Others can write to the temporary folder, and compiled code is loaded from here.
    owner = os.getuid() if hasattr(os, "getuid") else 0
    private = Path(tempfile.gettempdir()) / f"mscombo-{owner}"
    private.mkdir(mode=0o700, exist_ok=True)
    if private.lstat().st_uid != owner:
        private = Path(tempfile.mkdtemp(prefix="mscombo-"))
    (private / name).mkdir(exist_ok=True)
    return private / name


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)
