from typing import Annotated

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.declaration import Option
from mscombo.app.commands.shared.engine import CacheFolder
from mscombo.app.commands.shared.printing import print_json, say


def command(
    clear: Annotated[
        bool, Option(None, "Remove all cached results; no benchmark may be running.")
    ] = False,
    cache: CacheFolder = None,
    json: options.Json = False,
) -> None:
    """Show the size of the cache of results, or clear it."""
    engine = mscombo.Engine(cache=cache)
    if clear:
        before = engine.cache_usage()
        engine.clear_cache()
        say(f"Removed {before['entries']:,} results, {before['bytes'] / 1e6:,.1f} MB")
    usage = engine.cache_usage()
    if json:
        print_json(usage)
    else:
        print(f"{usage['folder']}: {usage['entries']:,} results, {usage['bytes'] / 1e6:,.1f} MB")
