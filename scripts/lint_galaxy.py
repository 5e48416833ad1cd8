"""Lint the Galaxy suite with planemo, offline. `make lint-galaxy` runs this in planemo's venv."""

import subprocess
import sys
from pathlib import Path

SUITE = Path(__file__).resolve().parents[1] / "galaxy_tools"
PLANEMO = Path(sys.executable).with_name("planemo")
STRICT = ("--report_level", "warn", "--fail_level", "warn")


def main() -> int:
    commands = [
        ["lint", *STRICT, SUITE],
        ["shed_lint", *STRICT, "--skip", "version_bumped", SUITE],  # That one asks the Tool Shed.
        ["workflow_lint", *STRICT, *sorted(SUITE.glob("workflows/*.gxwf.yml"))],
    ]
    return max(subprocess.call([PLANEMO, *each]) for each in commands)


if __name__ == "__main__":
    sys.exit(main())
