"""
The guardian: a script that runs one case in a fork of itself, the worker, and outlives it.

A worker inside a C call cannot react to anything. So the guardian enforces the timeout, and kills
the worker, with every process that the worker started, when the survey goes away. The guardian uses
the standard library alone. It reads a pickled dictionary of settings from its standard input; any
further input, or the end of the input, tells it to stop. It prints the outcome as one line of JSON.
"""

from __future__ import annotations

import json
import os
import pickle
import selectors
import signal
import sys
import tempfile
import traceback
from importlib import import_module
from time import monotonic
from typing import Any

#: Seconds between checks that the survey and the worker are still there.
_POLL_SECONDS = 0.05
#: Starting Sage does not count against a timeout, unless it takes this long.
_LONGEST_START = 600
#: Bytes that are kept from the end of what a worker prints.
_KEPT_OUTPUT = 4000
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGHUP, signal.SIGINT)


def _work(settings: dict[str, Any], scratch: str, answer: int, output: int) -> None:
    """
    Run the case in the forked worker, and exit.

    The pipe ``answer`` gets an empty line once Sage has started, and then the outcome as JSON.
    Whatever the worker prints goes to the pipe ``output``.
    """
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    try:
        # The user's folders come last, so that a numbers.py there hides no standard module.
        standard = [entry for entry in sys.path if "-packages" not in entry]
        sys.path[:] = dict.fromkeys([*standard, *settings["path"], *sys.path])
        os.environ.update(settings["environment"])
        tempfile.tempdir = scratch  # Sage makes its folder when it starts
        worker = import_module("sage_conformal._surveys.worker")
        tempfile.tempdir = None
        with open(answer, "w") as file:
            print(file=file, flush=True)
            line = json.dumps(worker.serve(settings["task"]), allow_nan=False)
            sys.stdout.flush()
            print(line, file=file, flush=True)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


class _Watch:
    """Reads the worker's pipes until it answers, crashes or runs out of time."""

    def __init__(self, worker: int, answer: int, output: int) -> None:
        self._worker, self._answer, self._output = worker, answer, output
        self._received = {answer: bytearray(), output: bytearray()}
        self._selector = selectors.DefaultSelector()
        for source in (0, answer, output):
            self._selector.register(source, selectors.EVENT_READ)
        self._start = monotonic()
        self._has_started = False

    def _listen(self) -> bool:
        """Wait briefly for input, and return whether the pipe for the answer was readable."""
        ready = [key.fd for key, _ in self._selector.select(_POLL_SECONDS)]
        for source in ready:
            if source == 0:
                raise SystemExit
            if not (data := os.read(source, 1 << 20)):
                self._selector.unregister(source)
            self._received[source] += data
        del self._received[self._output][:-_KEPT_OUTPUT]
        if self._received[self._answer] and not self._has_started:
            self._has_started, self._start = True, monotonic()
        return self._answer in ready

    def outcome(self, parent: int, timeout: float | None) -> dict[str, Any]:
        answer, code = self._received[self._answer], None
        while True:
            is_talking = self._listen()
            if os.getppid() != parent:
                raise SystemExit
            seconds = monotonic() - self._start
            limit = timeout if self._has_started else _LONGEST_START
            if len(answer) > 1 and answer.endswith(b"\n"):
                found = json.loads(answer)
            elif code is not None and not is_talking:
                found = {"status": "crashed", "message": self._crash(code), "stderr": self._text()}
            elif limit is not None and seconds > limit:
                found = {"status": "timeout", "message": f"no result within {limit:g} s"}
            else:
                if code is None and (ended := os.waitpid(self._worker, os.WNOHANG))[0]:
                    code = os.waitstatus_to_exitcode(ended[1])
                continue
            return {**found, "seconds": round(seconds, 3), "has_started": self._has_started}

    def _text(self) -> str:
        return self._received[self._output].decode(errors="replace")

    def _crash(self, code: int) -> str:
        what = (
            "the process ended" if self._has_started else "the process could not start, and ended"
        )
        cause = f" ({signal.strsignal(-code)})" if code < 0 else ""
        last = " ".join(self._text().strip().splitlines()[-3:])[-300:]
        return f"{what} with code {code}{cause}" + f": {last}" * bool(last)


def main() -> None:
    settings = pickle.load(sys.stdin.buffer)
    (answer, answering), (output, printing) = os.pipe(), os.pipe()
    scratch = tempfile.TemporaryDirectory(prefix="survey-", ignore_cleanup_errors=True)
    if not (worker := os.fork()):
        _work(settings, scratch.name, answering, printing)
    try:
        for number in _STOP_SIGNALS:
            signal.signal(number, lambda *_: sys.exit())
        os.close(answering)
        os.close(printing)
        outcome = _Watch(worker, answer, output).outcome(settings["parent"], settings["timeout"])
    except SystemExit:
        outcome = None
    finally:
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        _end(worker)
        scratch.cleanup()
    try:
        if outcome is not None:
            print(json.dumps(outcome), flush=True)
    finally:
        os.killpg(0, signal.SIGKILL)


def _end(worker: int) -> None:
    try:
        if not os.waitpid(worker, os.WNOHANG)[0]:
            os.kill(worker, signal.SIGKILL)
            os.waitpid(worker, 0)
    except ChildProcessError:
        pass


if __name__ == "__main__":
    main()
