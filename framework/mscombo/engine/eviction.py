"""Keeping a cache within its limit, at the expense of what was used longest ago."""

import contextlib
import logging
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from mscombo.core.errors import MscomboError
from mscombo.engine.cache import Cache
from mscombo.engine.leases import EVICTION_SECONDS, Lease, evicting

logger = logging.getLogger("mscombo")

_SLACK = 0.05  # Of the limit: a job looks again when it has added this much.


class Keeper:
    """Protects what a job uses, and makes room for what it adds."""

    def __init__(self, cache: Cache) -> None:
        self._cache, self._lease = cache, Lease(cache.folder)
        self._added, self._warned = 0, False
        self._lock = threading.Lock()

    def hold(self, keys: Iterable[str]) -> None:
        """Call this before looking the entries up."""
        with self._lock:
            new = set(keys) - self._lease.keys
            self._lease.hold(new)
        self._cache.mark_used(new)

    def added(self, key: str) -> None:
        self._added += self._cache.size(key)
        if self._added > _SLACK * self._cache.limit * 1e9:
            self._make_room()

    def finish(self) -> None:
        self._cache.mark_used(list(self._lease.keys))
        self._make_room()

    def close(self) -> None:
        self._lease.close()

    def _make_room(self) -> None:
        self._added, sizes = 0, self._cache.sizes()
        needed = sum(sizes.get(key, 0) for key in list(self._lease.keys)) / 1e9
        if needed > self._cache.limit and not self._warned:
            self._warned = True
            logger.warning(
                f"{self._cache.folder}: this job alone needs more than the cache's limit of "
                f"{self._cache.limit:g} GB. It goes on, but the next job may remove its results; "
                "allow more with --cache-limit"
            )
        try:
            evict(self._cache, sizes)
        except MscomboError as error:
            logger.debug(f"Nothing was evicted: {error}")


_keepers: dict[Path, tuple[Keeper, int]] = {}
_keepers_lock = threading.Lock()


@contextlib.contextmanager
def keeping(cache: Cache) -> Iterator[Keeper]:
    """Blocks of one process share a keeper: what is held stays until the last of them ends."""
    with _keepers_lock:
        keeper, users = _keepers.get(cache.folder) or (Keeper(cache), 0)
        _keepers[cache.folder] = keeper, users + 1
    try:
        yield keeper
        if _keepers[cache.folder][1] == 1:
            keeper.finish()
    finally:
        with _keepers_lock:
            if others := _keepers.pop(cache.folder)[1] - 1:
                _keepers[cache.folder] = keeper, others
            else:
                keeper.close()


def evict(cache: Cache, sizes: Mapping[str, int]) -> None:
    """Remove entries that no running job holds, until the rest fit into the limit."""
    excess = sum(sizes.values()) - cache.limit * 1e9
    if excess <= 0:
        return
    candidates = iter(sorted(sizes, key=cache.last_used))
    while excess > 0:
        deadline = time.monotonic() + EVICTION_SECONDS
        with evicting(cache.folder) as (discarded, held):
            while excess > 0 and time.monotonic() < deadline:
                if (key := next(candidates, None)) is None:
                    return
                if key not in held and cache.move_out(key, discarded):
                    excess -= sizes[key]
