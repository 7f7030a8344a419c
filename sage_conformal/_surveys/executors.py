"""Where the cases run: on this machine, in the user's executor, or on a Dask cluster."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Any, TypeVar

from .._runtime.deadlines import checkpoint
from .._runtime.limits import available_cores
from .._runtime.main_thread import collecting_by_hand
from .isolation import run_isolated
from .lifeline import lifeline
from .worker import Task

Key = TypeVar("Key")

#: Seconds between checks on the pending cases and on the health of a cluster.
_POLL_SECONDS = 0.5


def check_executor(executor: Any) -> None:
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(
            f"expected a concurrent.futures executor or a Dask client, not {executor!r}"
        )


def outcomes(
    executor: Any, tasks: Mapping[Key, Task], timeout: float | None
) -> Iterator[tuple[Key, dict[str, Any] | BaseException]]:
    """
    Run the tasks, and yield the key and the outcome of each as it finishes.

    If the executor failed, and not the case, the exception takes the place of the outcome. Closing
    the iterator ends the workers.
    """
    if tasks and (problem := _cluster_problem(executor)):
        raise ValueError(problem)
    with ExitStack() as stack:
        collect = stack.enter_context(collecting_by_hand())
        if executor is None:  # each thread only waits for its process
            pool: Any = stack.enter_context(ThreadPoolExecutor(available_cores()))
        else:
            pool = executor.get_executor(pure=False) if _is_dask(executor) else executor
        line = stack.enter_context(lifeline())
        pending: dict[Future[Any], Key] = {}
        stack.callback(lambda: [future.cancel() for future in pending])
        for key, task in tasks.items():
            try:
                pending[pool.submit(run_isolated, task, timeout, line)] = key
            except Exception as error:  # an executor may raise anything when it is broken
                yield key, error
        while pending:
            done = wait(pending, _POLL_SECONDS, FIRST_COMPLETED).done
            for future in done or [future for future in pending if future.cancelled()]:
                yield pending.pop(future), _outcome(future, executor)
            collect()
            checkpoint()
            if not done and (problem := _cluster_problem(executor)):
                yield from ((key, RuntimeError(problem)) for key in list(pending.values()))
                return


def _outcome(future: Future[Any], executor: Any) -> Any:
    if future.cancelled():
        return RuntimeError(_cluster_problem(executor) or "the executor cancelled this case")
    return future.exception() or future.result()


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "get_executor")


def _cluster_problem(executor: Any) -> str | None:
    if not _is_dask(executor):
        return None
    if (status := getattr(executor, "status", "running")) != "running":
        return f"the Dask client is {'without its scheduler' if status == 'connecting' else status}"
    cluster = getattr(getattr(getattr(executor, "cluster", None), "status", None), "name", None)
    return f"the Dask cluster is {cluster}" if cluster in ("closing", "closed", "failed") else None
