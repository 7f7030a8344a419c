"""
How a process that runs a case for a survey learns that the survey has ended.

The survey holds a pipe open, its *lifeline*. Another process on the same machine looks the pipe up
under ``/proc``; it is gone once the survey has ended, even if the survey was killed. A process that
cannot see the pipe asks Dask whether its task was cancelled.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Lifeline:
    """The address of a pipe that the survey holds open, for other processes to look up."""

    machine: str
    path: str
    inode: int

    def is_cut(self) -> bool:
        if self.machine != _machine():
            return _is_cancelled_by_dask()
        try:
            return os.stat(self.path).st_ino != self.inode
        except PermissionError:
            return _is_cancelled_by_dask()
        except OSError:
            return True


@contextmanager
def lifeline() -> Iterator[Lifeline]:
    held, other = os.pipe()
    os.close(other)
    folder = f"/proc/{os.getpid()}/fd"
    path = f"{folder if os.path.isdir(folder) else '/dev/fd'}/{held}"
    try:
        yield Lifeline(_machine(), path, os.stat(path).st_ino)
    finally:
        os.close(held)


def _machine() -> str:
    """
    Return a name that is shared by the processes which see the same ``/proc``.

    On a system without ``/proc``, each process gets a name of its own.
    """
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text()
        return f"{boot} {os.readlink('/proc/self/ns/pid')} {os.getuid()}"
    except OSError:
        return f"{os.uname().nodename} {os.getpid()}"


def _is_cancelled_by_dask() -> bool:
    """
    Return whether this code runs in a Dask task that no client waits for.

    Dask cannot stop a running task, and only marks it as cancelled.
    """
    try:
        worker = sys.modules["distributed"].get_worker()
        task = worker.state.tasks.get(worker.get_current_task())
    except (KeyError, ValueError, AttributeError):
        return False
    return task is None or task.state == "cancelled"
