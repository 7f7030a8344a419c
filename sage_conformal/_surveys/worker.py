"""The worker: the process that computes a single case of a survey."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from .._runtime.limits import limit_was_met, limits
from .inputs import Inputs
from .libraries import results_version
from .shipping import unpacked
from .values import leaves, stored_values


@dataclass
class Task:
    """All that a worker needs to compute one case."""

    #: ``computation`` has the pickles of the function, options and assumptions, and ``case`` has
    #: the pickles of the builder and couplings.
    computation: Sequence[bytes]
    case: Sequence[bytes]
    limits: dict[str, int]


def serve(settings: dict[str, Any]) -> dict[str, Any]:
    """Run the :class:`Task` with these fields, and return its outcome as fields of a record."""
    task, version, inputs = Task(**settings), results_version(), Inputs()
    for name, value in task.limits.items():
        setattr(limits, name, value)
    sys.modules["__main__"] = ModuleType("__main__")  # for the globals of the user's script
    try:
        function, options, assumptions = unpacked(task.computation)
        for assumption in assumptions:
            with suppress(ValueError):  # it follows from the others
                assumption.assume()
        builder, couplings = unpacked(task.case)
        outcome = stored_values(function(builder(couplings), **options))
        lost = leaves(list(outcome["objects"].values()), "lost")
        outcome.update(status="ok", message="; ".join(dict.fromkeys(lost)))
    except BaseException as error:
        message = f"{type(error).__name__}: {error}"
        outcome = {"status": "failed", "message": message, "stderr": traceback.format_exc(-20)}
    if limit_was_met.is_set():
        outcome["limits"] = task.limits
    return {**outcome, "version": version, "inputs": inputs.lasting()}
