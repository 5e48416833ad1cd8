"""A script that ends a worker and its programs when the process that started both is gone.

The worker cannot watch for that itself, since a library may hold its interpreter for hours.
"""

import contextlib
import signal
import sys

import psutil

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(psutil.Error):
        worker = psutil.Process(int(sys.argv[1]))
        sys.stdin.buffer.read()  # Every system closes a pipe whose writer has ended.
        for process in (worker, *worker.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                process.kill()
