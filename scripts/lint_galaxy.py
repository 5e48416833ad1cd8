"""Lint the Galaxy suite with planemo, offline. `make lint-galaxy` runs this in planemo's venv."""

import os
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path
from xml.etree import ElementTree

SUITE = Path(__file__).resolve().parents[1] / "galaxy_tools"
PLANEMO = Path(sys.executable).with_name("planemo")
STRICT = ("--report_level", "warn", "--fail_level", "warn")


def main() -> int:
    # The linter reads one list of datatypes, so ours join Galaxy's.
    built_in = files("galaxy.tool_util.linters") / "datatypes_conf.xml.sample"
    known = ElementTree.fromstring(built_in.read_bytes())
    ours = ElementTree.parse(SUITE / "config" / "datatypes_conf.xml")
    known.find("registration").extend(ours.iter("datatype"))
    with tempfile.TemporaryDirectory() as scratch:
        datatypes = Path(scratch) / "datatypes_conf.xml"
        ElementTree.ElementTree(known).write(datatypes)
        commands = [
            ["lint", *STRICT, "--skip", "BioToolsValid", SUITE],  # That one asks bio.tools.
            ["workflow_lint", *STRICT, *sorted(SUITE.glob("workflows/*.gxwf.yml"))],
        ]
        environment = os.environ | {"DATATYPES_CONF": str(datatypes)}
        return max(subprocess.call([PLANEMO, *each], env=environment) for each in commands)


if __name__ == "__main__":
    sys.exit(main())
