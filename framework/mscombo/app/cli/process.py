"""The command line as a process of its own, which starts and ends quickly."""

import atexit
import gc
import os
import sys
import threading

from mscombo.app.cli.app import main

_OBJECTS_PER_COLLECTION = 20_000
"""At Python's 700, it searches all imported libraries for garbage again and again."""


def run() -> None:
    """`main`. After a success, the libraries are not taken apart object by object."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    try:
        main()
    except SystemExit as ending:
        if ending.code or sum(not each.daemon for each in threading.enumerate()) > 1:
            raise
        atexit._run_exitfuncs()
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(0)
