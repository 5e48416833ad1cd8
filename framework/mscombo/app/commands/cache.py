import math
from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.engine import CacheFolder
from mscombo.app.commands.shared.printing import print_json, say


def command(
    clear: Annotated[
        bool, Option(None, "Remove all cached results. Do this while no benchmark is running.")
    ] = False,
    cache: CacheFolder = None,
    cache_limit: Annotated[
        float | None,
        Option("GB", "Remove the results used longest ago, until the rest fit this size.", gt=0),
    ] = None,
    json: options.Json = False,
) -> None:
    """Show the size of the cache of results, shrink it or clear it."""
    from mscombo.engine.engine import cache_of
    from mscombo.engine.eviction import evict

    engine = mscombo.Engine(cache=cache, cache_limit=cache_limit)
    store = cache_of(engine)
    if cache_limit:
        evict(store, store.sizes())
    if clear:
        before = engine.cache_usage()
        engine.clear_cache()
        say(f"Removed {before['entries']:,} results, {before['bytes'] / 1e6:,.1f} MB")
    usage = engine.cache_usage()
    if json:
        print_json(usage)
    else:
        size = f"{usage['entries']:,} results, {usage['bytes'] / 1e6:,.1f} MB"
        limit = f"limit {store.limit:g} GB" if math.isfinite(store.limit) else "no limit"
        print(f"{usage['folder']}: {size} ({limit})")
