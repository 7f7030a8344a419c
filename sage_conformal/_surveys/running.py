"""
Running a survey: reusing the stored cases, and computing and storing the others.

The *identity* of a case is a digest of the computation, its options, the system and the couplings.
A stored record with that identity is reused if the package, the files that the case read, and any
limits that it ran into are unchanged. See "Resuming" in ``doc/surveys.md``.
"""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import asdict
from functools import partial
from math import inf
from pathlib import Path
from typing import Any
from warnings import warn

from sage.symbolic.assumptions import assumptions

from .._algebra.kernel.literals import read_seconds
from .._runtime.interrupts import shielded
from .._runtime.limits import limits
from .._runtime.progress import progress
from .._stored import FORMAT
from .cases import read_cases
from .computations import COMPUTATIONS
from .executors import check_executor, outcomes
from .inputs import unchanged_test, with_place
from .libraries import results_version
from .records import (
    Record,
    check_writable,
    file_name,
    read_record,
    set_aside,
    with_objects,
    write_record,
)
from .sameness import Fingerprint
from .shipping import packed
from .table import Survey
from .values import plain
from .worker import Task


@shielded
def survey(
    computation: str | Callable[..., Any],
    cases: Iterable[Any],
    *,
    directory: str | Path | None = None,
    executor: Any = None,
    timeout: Any = None,
    retry: bool = False,
    cache_key: str | None = None,
    **options: Any,
) -> Survey:
    r"""
    Run one computation on many systems, each in a process of its own.

    INPUT:

    - ``computation`` -- ``"overview"``, ``"rank"``, ``"hilbert_series"``, ``"generators"``,
      ``"algebra"``, ``"find_integrals"``, ``"special_parameters"``, or a function of a system that
      returns a value or a dictionary of them
    - ``cases`` -- Cartan types, systems, triples ``(H, x, p)``, or functions that build a system,
      such as those of ``models``; each alone, or paired with a dictionary of values for its
      parameters, as :meth:`Survey.grid` pairs them
    - ``directory`` -- where each finished case is written; one that is found there, and is
      certainly the same computation, is not run again
    - ``executor`` -- any ``concurrent.futures`` executor, or a Dask client; by default one
      local process for each core that this one may use
    - ``timeout`` -- seconds for each case
    - ``retry`` -- whether to run stored cases again that failed, crashed or ran out of time
    - ``cache_key`` -- text that stands for the function where stored cases are compared; change
      it when the function changes
    - ``options`` -- passed on to the computation, such as ``max_order`` or ``spin``

    EXAMPLES::

        sage: from sage_conformal import models, survey
        sage: survey("generators", ["A3", ("B3", {"g": 2})], max_order=9)  # long time
        | type | couplings | generator orders | up to order | complete |
        |------|-----------|------------------|-------------|----------|
        | A3   |           | 2 4 6 9          | 9           | yes      |
        | B3   | g = 2     | 2 4 6 9          | 9           | yes      |
        sage: survey("rank", [(models.ttw, {"k": 3/2}), "gaffet"])  # long time
        | type   | couplings | certified rank |
        |--------|-----------|----------------|
        | ttw    | k = 3/2   | 1              |
        | gaffet |           | 2              |
    """
    job = _Computation(computation, options, cache_key)
    seconds, folder = read_seconds(timeout), None if directory is None else Path(directory)
    check_executor(executor)
    shelf = _Shelf(folder, retry, seconds)

    order: list[str] = []
    records: dict[str, Record] = {}
    tasks: dict[str, Task] = {}
    unsafe: set[str] = set()
    for case in read_cases(cases):
        fingerprint = Fingerprint((case.label, case.builder, case.key))
        identity = hashlib.sha256((job.digest + fingerprint.digest).encode()).hexdigest()[:32]
        if fingerprint.doubt and not cache_key:
            identity = hashlib.sha256(f"{identity} {len(order)}".encode()).hexdigest()[:32]
        order.append(identity)
        if identity in records:
            continue
        doubt = None if cache_key else job.doubt or fingerprint.doubt
        unsafe.update([doubt] if doubt else [])
        if not doubt and (stored := shelf.reusable(case.label, identity)):
            records[identity] = stored
            continue
        records[identity] = job.blank_record(case.label, plain(case.couplings), identity)
        shipped = packed((case.builder, case.couplings), fingerprint)
        tasks[identity] = Task(job.pickles, shipped, shelf.limits)

    if folder is not None and tasks:
        check_writable(folder)
        for doubt in sorted(unsafe):
            warn(
                f"no stored case is reused, since {doubt}; to resume, give a cache_key, and "
                "change it when the computation changes",
                stacklevel=3,
            )
    with closing(outcomes(executor, tasks, seconds)) as finished:  # type: ignore[type-var]
        for identity, outcome in progress(finished, "survey", len(tasks)):
            if isinstance(outcome, BaseException):  # not stored, so the next run tries it again
                records[identity]["message"] = f"{type(outcome).__name__}: {outcome}"
            else:
                shelf.keep(records[identity], outcome)
    opened = {identity: with_objects(record) for identity, record in records.items()}
    return Survey(opened[identity] for identity in order)


class _Computation:
    """A function with its options, pickled for the workers, and the digest that identifies them."""

    def __init__(self, computation: Any, options: Mapping[str, Any], key: str | None) -> None:
        is_named = isinstance(computation, str) and computation in COMPUTATIONS
        if not is_named and not callable(computation):
            raise ValueError(
                f"the computation must be a function or one of {', '.join(COMPUTATIONS)}, not "
                f"{computation!r}"
            )
        if key is not None and not (isinstance(key, str) and key):
            raise TypeError(f"the cache_key must be text that is not empty, not {key!r}")
        function = COMPUTATIONS[computation] if is_named else computation
        try:
            inspect.signature(function).bind(None, **options)
        except TypeError as error:
            raise TypeError(
                f"the computation cannot be called with a model and these options: {error}"
            ) from None
        settings = sorted(options.items())
        assumed = sorted(assumptions(), key=str)
        whole = Fingerprint((function, settings, assumed))
        self.pickles = packed((function, dict(options), assumed), whole)
        if isinstance(function, partial):  # a cache key does not cover the bound arguments
            settings += [("", function.args), *sorted(function.keywords.items())]
        name = getattr(function, "__qualname__", type(function).__qualname__)
        self.digest = Fingerprint((name, key, settings, assumed)).digest if key else whole.digest
        self.doubt = whole.doubt
        self._name = name if is_named else f"{name} {key or self.digest[:12]}"
        self._options = plain(options)

    def blank_record(self, label: str, couplings: Mapping[str, Any], identity: str) -> Record:
        return {
            "format": FORMAT,
            "computation": self._name,
            "options": self._options,
            "type": label,
            "couplings": couplings,
            "identity": identity,
            "status": "crashed",
            "values": {},
            "message": "",
            "seconds": 0,
        }


class _Shelf:
    """Reads and writes the records in the survey's directory, if it has one."""

    def __init__(self, folder: Path | None, retry: bool, timeout: float | None) -> None:
        self._timeout = timeout
        self._folder, self._retry, self._version = folder, retry, results_version()
        self.limits = asdict(limits)
        self._are_unchanged = unchanged_test()
        self._bad: set[Path] = set()

    def reusable(self, label: str, identity: str) -> Record | None:
        """Return the stored record of a case, or ``None`` if the case must be run."""
        if self._folder is None or not (path := self._folder / file_name(label, identity)).exists():
            return None
        try:
            record = read_record(path)
            if record.get("identity") != identity:
                raise ValueError(f"the survey record {path} is that of another case")
        except ValueError as error:
            self._bad.add(path)
            warn(f"{error}; the case is run again, and the file is set aside", stacklevel=4)
            return None
        is_current = (
            record.get("version") == self._version
            and record.get("limits", self.limits) == self.limits
            and self._are_unchanged(record.get("inputs", {}))
        )
        has_more_time = record["status"] == "timeout" and (self._timeout or inf) > record["seconds"]
        is_retried = has_more_time or (self._retry and record["status"] != "ok")
        return record if is_current and not is_retried else None

    def keep(self, record: Record, outcome: Mapping[str, Any]) -> None:
        """
        Complete a record with its outcome, and write it.

        A worker that gave no answer may have run into a limit, so the limits are then recorded too.
        """
        if "version" not in outcome:
            record.update(version=self._version, limits=self.limits)
        record.update(outcome, inputs=with_place(outcome.get("inputs", {})))
        if self._folder is None:
            return
        path = self._folder / file_name(record["type"], record["identity"])
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if path in self._bad and path.exists():
                set_aside(path)
            write_record(path, record)
        except OSError as error:
            warn(f"a finished case is in the table, but not on disk: {error}", stacklevel=4)
