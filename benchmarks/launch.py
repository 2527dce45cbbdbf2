"""`launch.py FD SECONDS COMMAND...`: run it, and write its status, time and peak memory to FD.

A process inherits its parent's peak, so each is started from this one, which stays tiny.
"""

import os
import signal
import sys
import time

if __name__ == "__main__":
    _, report, patience, *command = sys.argv
    start = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(patience))
    _, status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    os.write(int(report), f"{status} {seconds} {peak}".encode())
