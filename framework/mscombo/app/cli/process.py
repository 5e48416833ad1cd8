"""The command line as a process of its own, which starts and ends quickly."""

import atexit
import os
import sys
import threading

from mscombo.app.cli.app import main
from mscombo.core.garbage import collect_rarely


def run() -> None:
    """`main`. After a success, the libraries are not taken apart object by object."""
    collect_rarely()
    try:
        main()
    except SystemExit as ending:
        if ending.code or sum(not each.daemon for each in threading.enumerate()) > 1:
            raise
        atexit._run_exitfuncs()
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(0)
