from pathlib import Path

import mscombo
from mscombo.app.cli import options
from mscombo.app.cli.engine import EngineOptions
from mscombo.app.cli.printing import print_ranking, say


def command(
    output: options.OutputFolder = Path("mscombo-demo"),
    *,
    engine: EngineOptions,
) -> None:
    """Simulate a small spike-in study and benchmark it."""
    say("This demo's runs are simulated: its ranking says nothing about real data.")
    say("The first run takes longest, as the modules are compiled.")
    print_ranking(mscombo.demo(output, engine=engine))
