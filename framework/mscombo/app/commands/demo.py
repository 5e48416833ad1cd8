from pathlib import Path

import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.printing import print_ranking, say


def command(
    output: options.OutputFolder = Path("mscombo-demo"),
    *,
    engine: EngineOptions,
) -> None:
    """Simulate a small spike-in study and benchmark it."""
    say("This demo's runs are simulated: its ranking says nothing about real data.")
    say("The first run takes longest, as the modules are compiled.")
    print_ranking(mscombo.demo(output, engine=engine))
