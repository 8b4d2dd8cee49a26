"""A small process between a parent and its child, which ends the child and all that it started.

A child cannot see to that itself: a long native call keeps its Python threads from running, and a
parent that is killed cannot tell it anything. Like `server`, this file is run by its path.
"""

import ctypes
import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil

#: The guardian's status for a child that died of a signal is this plus the signal's number.
SIGNALLED = 128
_POLL_SECONDS = 0.1  # between looks at whether the parent lives
_PR_SET_CHILD_SUBREAPER = 36  # from linux/prctl.h


def end_descendants(pid: int) -> None:
    """Kill a process's children, theirs and so on, and no other process."""
    with suppress(psutil.Error):
        # One may start another just before it dies, so look again until none is left.
        while living := [each for each in psutil.Process(pid).children(True) if _is_alive(each)]:
            for process in living:
                with suppress(psutil.NoSuchProcess):
                    process.kill()


def guard(parent: psutil.Process, command: list[str]) -> int:
    """Run the child until it or the parent ends. Returns the child's status."""
    _adopt_orphans()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(SIGNALLED + signal.SIGTERM))
    child = subprocess.Popen(command, stdin=0, stdout=1, start_new_session=True)
    _let_go_of_pipes()
    try:
        while child.poll() is None and _is_alive(parent):
            with suppress(subprocess.TimeoutExpired):
                child.wait(_POLL_SECONDS)
    finally:
        end_descendants(os.getpid())
        if sys.platform != "win32":  # where orphans cannot be adopted, their group finds them
            with suppress(OSError):
                os.killpg(child.pid, signal.SIGKILL)
    status = child.wait()
    return SIGNALLED - status if status < 0 else status


def _adopt_orphans() -> None:
    """On Linux, a program that leaves its parent as daemons do then stays a descendant."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _let_go_of_pipes() -> None:
    """So that the parent and the child each see the other's end close."""
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


if __name__ == "__main__":
    with suppress(psutil.NoSuchProcess):
        sys.exit(guard(psutil.Process(int(sys.argv[1])), sys.argv[2:]))
