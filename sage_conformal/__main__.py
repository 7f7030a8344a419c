"""The command line: a report on one Calogero model, or a survey of many."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import product
from typing import Any

from ._algebra.literals import read_integer, read_rational
from ._report import report
from ._surveys.computations import COMPUTATIONS
from ._surveys.running import survey
from .models import calogero

_PROGRAM = "python -m sage_conformal"


def _couplings(assignments: Sequence[str]) -> list[dict[str, Any]]:
    """Return every combination of the values in arguments such as ``g=1,1/2``."""
    choices = {}
    for assignment in assignments:
        name, _, values = assignment.partition("=")
        if not name.strip() or not values:
            raise ValueError(
                f"a coupling is given as NAME=VALUE, such as g=1/2, not {assignment!r}"
            )
        choices[name.strip()] = [
            read_rational(value, f"the coupling {name}") for value in values.split(",")
        ]
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def _report(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        _PROGRAM,
        description=(
            "Report the spherical integrals of a Calogero model, their rank and their relations."
        ),
        epilog=f"For a table of many models, see `{_PROGRAM} survey --help`.",
    )
    parser.add_argument("type", help="a finite Coxeter type, such as A3, E8, 'I2(7)' or A1xB2")
    parser.add_argument(
        "--coupling", action="append", default=[], metavar="NAME=VALUE", help="a rational value"
    )
    options = parser.parse_args(arguments)
    for couplings in _couplings(options.coupling):
        for line in report(calogero(options.type, **couplings)):
            print(line, flush=True)
    return 0


def _survey(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        f"{_PROGRAM} survey",
        description=(
            "Run one computation on many Calogero models. The exit code is 1 if a case has no "
            "result."
        ),
    )
    parser.add_argument("computation", choices=COMPUTATIONS)
    parser.add_argument("types", nargs="+", metavar="type")
    parser.add_argument(
        "--coupling",
        action="append",
        default=[],
        metavar="NAME=VALUE,...",
        help="values to run through",
    )
    parser.add_argument("--max-order", help="the largest order in the momenta")
    parser.add_argument("--format", choices=("text", "latex", "csv", "json"), default="text")
    parser.add_argument("--directory", help="keep each finished case here, and resume from it")
    parser.add_argument(
        "--retry", action="store_true", help="run stored cases again that have no result"
    )
    parser.add_argument("--timeout", help="seconds for each case")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", help="local processes; by default one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="the Dask scheduler of a cluster")
    options = parser.parse_args(arguments)
    cases = list(product(options.types, _couplings(options.coupling)))
    extra: dict[str, Any] = (
        {}
        if options.max_order is None
        else {"max_order": read_integer(options.max_order, "--max-order")}
    )
    with ExitStack() as stack:
        executor: Any = None
        if options.workers is not None:
            executor = stack.enter_context(
                ThreadPoolExecutor(read_integer(options.workers, "--workers", 1))
            )
        elif options.scheduler is not None:
            executor = stack.enter_context(_dask_client(options.scheduler))
        settings = {
            "directory": options.directory,
            "timeout": options.timeout,
            "retry": options.retry,
        }
        table = survey(options.computation, cases, executor=executor, **settings, **extra)
    print(getattr(table, f"to_{options.format}")().rstrip("\n"))
    return int(any(record["status"] != "ok" for record in table.records))


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask; install this package with its `dask` extra"
        ) from None
    return Client(address)


def main(arguments: Sequence[str]) -> int:
    try:
        return _survey(arguments[1:]) if arguments[:1] == ["survey"] else _report(arguments)
    except (ValueError, TypeError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
