from pathlib import Path

import mscombo
from mscombo.cli import options
from mscombo.cli.printing import print_ranking, say


def command(
    output: options.OutputFolder = Path("mscombo-demo"),
    jobs: options.Jobs = None,
    cache: options.CacheFolder = None,
) -> None:
    """Simulate a small spike-in study and benchmark it."""
    say("This demo's runs are simulated: its ranking says nothing about real data.")
    print_ranking(mscombo.demo(output, engine=options.engine_from(jobs, cache)))
