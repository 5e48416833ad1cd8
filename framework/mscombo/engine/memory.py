"""How much memory this process and its workers may still take."""

import contextlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The files of the limit and of the use, and the prefix in memory.stat that includes subgroups.
_VERSION_1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
_VERSION_2 = ("memory.max", "memory.current", "")


def available_gigabytes() -> float:
    """The least that the machine and any control group allow, as under SLURM or Docker."""
    machine = psutil.virtual_memory()
    available = int(machine.available)
    for group, (limit_file, use_file, prefix) in _control_groups():
        with contextlib.suppress(OSError, ValueError):  # No limit is spelt "max".
            if (limit := int((group / limit_file).read_bytes())) < machine.total:
                used = int((group / use_file).read_bytes()) - _file_cache(group, prefix)
                available = min(available, limit - used)
    return max(available, 0) / 1e9


def _control_groups() -> Iterator[tuple[Path, tuple[str, str, str]]]:
    """Ours and those above it. A container sees its own group as the topmost."""
    with contextlib.suppress(OSError):
        for line in _MEMBERSHIP.read_text(encoding="utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                own = PurePosixPath(name.lstrip("/"))
                for each in (own, *own.parents):
                    yield _CGROUPS / controllers / each, _VERSION_1 if controllers else _VERSION_2


def _file_cache(group: Path, prefix: str) -> int:
    """Counts as used, but gives way."""
    counts = dict(map(str.split, (group / "memory.stat").read_text(encoding="utf-8").splitlines()))
    return sum(int(counts.get(prefix + name, 0)) for name in ("active_file", "inactive_file"))
