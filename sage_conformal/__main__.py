"""The command line: a report on one Calogero model, a search in one system, or a survey of many."""

from __future__ import annotations

import argparse
import pickle
import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from sage.misc.persist import loads

from ._algebra.forms.numbers import sage_number
from ._algebra.kernel.literals import names_infinity, read_doubled_spin, read_integer, read_rational
from ._report import report
from ._runtime.limits import limits
from ._surveys.cases import grid, read_case
from ._surveys.computations import COMPUTATIONS, SEARCHES, searched
from ._surveys.running import survey
from .mechanics.system import MechanicalSystem
from .mechanics.timeouts import time_limit
from .models import calogero

_PROGRAM = "python -m sage_conformal"
_CONNECTING_SECONDS = 10
_SYSTEM_HELP = "a Cartan type, a model such as ttw, or a .sobj file that holds a system"


def _assignments(assignments: Sequence[str], what: str, example: str) -> dict[str, str]:
    """Read arguments ``NAME=VALUE``. The words ``what`` and ``example`` go into the error."""
    found = {}
    for assignment in assignments:
        name, _, value = assignment.partition("=")
        if not name.strip() or not value:
            raise ValueError(
                f"{what} is given as NAME=VALUE, such as {example}, not {assignment!r}"
            )
        found[name.strip()] = value
    return found


def _system_argument(argument: str) -> Any:
    """Return the system that a ``.sobj`` file holds, and any other argument unchanged."""
    if not argument.endswith(".sobj"):
        return argument
    try:
        system = loads(Path(argument).read_bytes())
    except (pickle.UnpicklingError, EOFError) as error:
        raise ValueError(f"{argument} is no saved object: {error}") from None
    if not isinstance(system, MechanicalSystem):
        raise ValueError(f"{argument} holds no conformal or spherical system")
    return system


def _cases(systems: list[str], couplings: Sequence[str]) -> list[tuple[Any, dict[str, Any]]]:
    """Return a case for each system and each combination of values such as ``g=1,1/2``."""
    choices = {
        name: [read_rational(value, f"the coupling {name}") for value in values.split(",")]
        for name, values in _assignments(couplings, "a coupling", "g=1/2").items()
    }
    return [case for system in systems for case in grid(_system_argument(system), choices)]


def _parsed(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    """Add the option ``--limit``, parse the arguments, and set the limits that they give."""
    names = ", ".join(asdict(limits))
    parser.add_argument(
        "--limit",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=f"one of {names}; memory is in bytes",
    )
    options = parser.parse_args(arguments)
    for name, value in _assignments(options.limit, "a limit", "rank=200").items():
        if name not in asdict(limits):
            raise ValueError(f"there is no limit {name!r}; the limits are {names}")
        setattr(limits, name, read_integer(value, f"the limit {name}", 1))
    return options


def _add_coupling(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--coupling", action="append", default=[], metavar="NAME=VALUE", help="a rational value"
    )


def _report_command(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        _PROGRAM,
        description=(
            "Report the spherical integrals of a Calogero model, their rank and their relations."
        ),
        epilog=f"Further commands, each with its --help, are survey, {' and '.join(SEARCHES)}.",
    )
    parser.add_argument("type", help="a finite Coxeter type, such as A3, E8, 'I2(7)' or A1xB2")
    _add_coupling(parser)
    options = _parsed(parser, arguments)
    for cartan_type, couplings in _cases([options.type], options.coupling):
        for line in report(calogero(cartan_type, **couplings)):
            print(line, flush=True)
    return 0


def _add_search_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-order",
        "--order",
        help="the largest order in the momenta; Infinity for all generators, or the whole algebra",
    )
    parser.add_argument("--spin", help="search for integrals of H with this spin, not those of I")


def _search_options(options: argparse.Namespace, order_name: str) -> dict[str, Any]:
    """Return ``--max-order`` and ``--spin`` as keywords, the first under ``order_name``."""
    found: dict[str, Any] = {}
    if options.max_order is not None:
        is_endless = order_name == "max_order" and names_infinity(options.max_order)
        found[order_name] = (
            "Infinity" if is_endless else read_integer(options.max_order, "--max-order")
        )
    if options.spin is not None:
        found["spin"] = sage_number(Fraction(read_doubled_spin(options.spin), 2))
    return found


def _search_command(name: str, arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        f"{_PROGRAM} {name}", description=f"Print the result of {name} for one system."
    )
    parser.add_argument("system", help=_SYSTEM_HELP)
    _add_coupling(parser)
    _add_search_options(parser)
    parser.add_argument("--timeout", help="in seconds")
    options = _parsed(parser, arguments)
    given = {"order": None, "spin": None, **_search_options(options, "order")}
    for case in map(read_case, _cases([options.system], options.coupling)):
        with time_limit(options.timeout):
            print(searched(case.builder(case.couplings), name, **given), flush=True)
    return 0


def _survey_command(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        f"{_PROGRAM} survey",
        description=(
            "Run one computation on many models. The exit code is 1 if a case has no result."
        ),
    )
    parser.add_argument("computation", choices=COMPUTATIONS)
    parser.add_argument("types", nargs="+", metavar="type", help=_SYSTEM_HELP)
    parser.add_argument(
        "--coupling",
        action="append",
        default=[],
        metavar="NAME=VALUE,...",
        help="values to run through",
    )
    _add_search_options(parser)
    parser.add_argument("--format", choices=("text", "latex", "csv", "json"), default="text")
    parser.add_argument("--directory", help="keep each finished case here, and resume from it")
    parser.add_argument(
        "--retry", action="store_true", help="run stored cases again that have no result"
    )
    parser.add_argument("--timeout", help="seconds for each case")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", help="local processes; by default one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="the Dask scheduler of a cluster")
    options = _parsed(parser, arguments)
    cases = _cases(options.types, options.coupling)
    extra = _search_options(options, "order" if options.computation in SEARCHES else "max_order")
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
    try:
        return Client(address, timeout=_CONNECTING_SECONDS)
    except OSError as error:
        raise OSError(f"no Dask scheduler answers at {address}: {error}") from None


def main(arguments: Sequence[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_: print(f"warning: {text}", file=sys.stderr)
            if arguments and arguments[0] in SEARCHES:
                return _search_command(arguments[0], arguments[1:])
            return (
                _survey_command(arguments[1:])
                if arguments[:1] == ["survey"]
                else _report_command(arguments)
            )
    except (ValueError, TypeError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
