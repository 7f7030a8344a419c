"""Running a survey on any executor."""

from __future__ import annotations

import hashlib
import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import cloudpickle

from .._algebra.literals import read_seconds
from .._progress import progress
from .._reflection.cartan_types import read_cartan_type, type_name
from .._stored import FORMAT
from .computations import COMPUTATIONS
from .isolation import plain, run_isolated
from .records import Record, read_record, record_path, write_record
from .table import Survey


def survey(
    computation: str | Callable[..., Any],
    cases: Iterable[Any],
    *,
    directory: str | Path | None = None,
    executor: Any = None,
    timeout: Any = None,
    retry: bool = False,
    **options: Any,
) -> Survey:
    r"""
    Run one computation on many Calogero models, each in a process of its own.

    INPUT:

    - ``computation`` -- ``"overview"``, ``"rank"``, ``"hilbert_series"``, ``"generators"``,
      ``"algebra"``, or a function of a model that returns a value or a dictionary of them
    - ``cases`` -- Cartan types, or pairs of a type and a dictionary of couplings
    - ``directory`` -- where each finished case is written; cases found there are not run again
    - ``executor`` -- any ``concurrent.futures`` executor, or a Dask client; by default one
      local process for each core
    - ``timeout`` -- seconds for each case
    - ``retry`` -- whether to run stored cases again that failed, crashed or ran out of time
    - ``options`` -- passed on to the computation, such as ``max_order``

    EXAMPLES::

        sage: from sage_conformal import survey
        sage: survey("generators", ["A3", ("B3", {"g": 2})], max_order=9)
        | type | couplings | generator orders | up to order | complete |
        |------|-----------|------------------|-------------|----------|
        | A3   |           | 2 4 6 9          | 9           | yes      |
        | B3   | g = 2     | 2 4 6 9          | 9           | yes      |
    """
    function, identity = _identified(computation)
    try:
        inspect.signature(function).bind(None, **options)
    except TypeError as error:
        raise TypeError(
            f"the computation cannot be called with a model and these options: {error}"
        ) from None
    if isinstance(cases, str) or not isinstance(cases, Iterable):
        raise TypeError(f"the cases must be a list of Cartan types, not {cases!r}")
    seconds, folder = read_seconds(timeout), None if directory is None else Path(directory)
    if folder is not None:
        folder.mkdir(parents=True, exist_ok=True)

    order: list[Path] = []
    records: dict[Path, Record] = {}
    tasks: dict[Path, tuple[Record, bytes]] = {}
    for case in cases:
        cartan_type, couplings = case if _has_couplings(case) else (case, {})
        key = {
            "computation": identity,
            "options": plain(options),
            "type": _label(cartan_type),
            "couplings": plain(couplings),
        }
        order.append(path := record_path(folder or Path(), key))
        if folder is not None and path.exists():
            records[path] = read_record(path)
        if path not in records or (retry and records[path]["status"] != "ok"):
            tasks[path] = key, cloudpickle.dumps((function, cartan_type, dict(couplings), options))

    pool = _executor(executor)
    futures = {pool.submit(run_isolated, task, seconds): path for path, (_, task) in tasks.items()}
    try:
        for future in progress(as_completed(futures), "survey", len(futures)):
            path = futures[future]
            records[path] = record = {"format": FORMAT, **tasks[path][0]}
            if (failure := future.exception()) is not None:
                # The executor broke, not the case, so the next run tries it again.
                record.update(
                    status="crashed",
                    values={},
                    message=f"{type(failure).__name__}: {failure}",
                    seconds=0,
                )
                continue
            record.update(future.result())
            if folder is not None:
                write_record(path, record)
    finally:
        for future in futures:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)
    return Survey(records[path] for path in order)


def _identified(computation: Any) -> tuple[Callable[..., Any], str]:
    """Return the function, and a name that changes when a user's function does."""
    if isinstance(computation, str) and computation in COMPUTATIONS:
        return COMPUTATIONS[computation], computation
    if not callable(computation):
        raise ValueError(
            f"the computation must be a function or one of {', '.join(COMPUTATIONS)}, not "
            f"{computation!r}"
        )
    name = getattr(computation, "__qualname__", type(computation).__qualname__)
    return computation, f"{name} {hashlib.sha256(_essence(computation).encode()).hexdigest()[:12]}"


def _essence(value: Any) -> str:
    """
    Describe a function by its code and the values it holds, free of addresses and line
    numbers.
    """
    if inspect.iscode(value):
        return repr([value.co_code, value.co_names, *map(_essence, value.co_consts)])
    if inspect.isfunction(value):
        held = [
            *(value.__defaults__ or ()),
            *(cell.cell_contents for cell in value.__closure__ or ()),
        ]
        return repr(
            [
                _essence(value.__code__),
                *(
                    entry.__qualname__ if inspect.isfunction(entry) else _essence(entry)
                    for entry in held
                ),
            ]
        )
    if hasattr(value, "func") and hasattr(value, "keywords"):
        return repr([_essence(value.func), value.args, value.keywords])
    return (
        repr(sorted(map(repr, value)))
        if isinstance(value, (set, frozenset))
        else repr(value).partition(" at 0x")[0]
    )


def _has_couplings(case: Any) -> bool:
    return isinstance(case, (tuple, list)) and len(case) == 2 and isinstance(case[1], Mapping)


def _label(cartan_type: Any) -> str:
    try:
        return type_name(read_cartan_type(cartan_type))
    except (TypeError, ValueError):  # its own process records why
        return str(cartan_type)


def _executor(executor: Any) -> Executor:
    if executor is None:
        return ThreadPoolExecutor(os.cpu_count())  # each thread only waits for its process
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise TypeError(
            f"expected a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    return executor
