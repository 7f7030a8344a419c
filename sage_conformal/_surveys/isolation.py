"""One case in a process of its own, so that neither a crash nor a hang can spread."""

from __future__ import annotations

import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

from ..models import calogero


def run_isolated(task: bytes, timeout: float | None) -> dict[str, Any]:
    """Return the outcome of a pickled ``(computation, cartan_type, couplings, options)``."""
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *sys.path]),
    }
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "task").write_bytes(task)
        command = [sys.executable, "-c", f"from {__name__} import serve; serve()", folder]
        pipe = subprocess.PIPE
        with subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
        ) as child:
            assert child.stdout is not None
            try:
                child.stdout.readline()  # starting Sage does not count against the limit
                start = time.monotonic()
                code = child.wait(timeout)
            except subprocess.TimeoutExpired:
                outcome = {"status": "timeout", "message": f"no result within {timeout:g} s"}
            else:
                result = Path(folder) / "outcome"
                crash = {"status": "crashed", "message": f"the process ended with code {code}"}
                outcome = json.loads(result.read_text()) if result.exists() else crash
            finally:
                child.kill()
    return {"values": {}, "message": "", **outcome, "seconds": round(time.monotonic() - start, 3)}


def serve() -> None:
    """Do the child's side of :func:`run_isolated`."""
    folder = Path(sys.argv[1])
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    print(flush=True)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    try:
        computation, cartan_type, couplings, options = pickle.loads((folder / "task").read_bytes())
        result = computation(calogero(cartan_type, **couplings), **options)
        outcome = {
            "status": "ok",
            "values": plain(result if isinstance(result, Mapping) else {"result": result}),
        }
    except Exception as error:
        outcome = {"status": "failed", "message": f"{type(error).__name__}: {error}"}
    (folder / "partial").write_text(json.dumps(outcome))
    (folder / "partial").replace(folder / "outcome")
    os._exit(0)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def plain(value: Any) -> Any:
    """Return a value as JSON data; what is not a whole number or a container becomes text."""
    if value is None or type(value) in (bool, str, float):
        return value
    if isinstance(value, Integral):
        return int(value) if getattr(value, "is_proved", True) else repr(value)
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    return [plain(entry) for entry in value] if type(value) in (list, tuple) else str(value)
