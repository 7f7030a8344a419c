"""Exact reading of the numbers that users give: floats, strings, spins, orders and time limits."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from keyword import iskeyword
from math import inf, isfinite
from numbers import Rational
from typing import Any

import numpy
from flint import fmpq
from sage.rings.infinity import PlusInfinity
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealLiteral, RealNumber
from sage.structure.element import Element, Matrix, Vector
from sage.symbolic.expression import Expression

from ..._runtime.limits import check_limit
from .names import sage_symbol

FLOATS = (float, numpy.floating, RealNumber, RealDoubleElement)

#: A float is read as a decimal only if that leaves this many of its significant digits unused.
_SPARE_DIGITS = 3
_LARGEST_GUESSED_DENOMINATOR = 1000
_NUMBER = re.compile(r"[+-]?(\d+/\d*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)")


def read_float(value: Any) -> Fraction:
    """
    Return the rational number that a float was meant to be.

    That is the decimal that was typed, or else a short decimal or a fraction with a small
    denominator that agrees with the float up to rounding. Any other float raises ``ValueError``.
    """
    if not isfinite(value):
        raise ValueError(f"{value} is not a finite number")
    if isinstance(value, RealLiteral) and value.base == 10:
        return Fraction(value.literal.replace("_", ""))
    if isinstance(value, RealNumber):
        bits, exact = int(value.precision()), value.exact_rational()
        binary = Fraction(int(exact.numer()), int(exact.denom()))
    else:
        bits = numpy.finfo(value).nmant + 1 if isinstance(value, numpy.floating) else 53
        binary = Fraction(float(value))
    bits = min(bits, 53)
    digits = max(int(bits * 0.301) - _SPARE_DIGITS, 1)
    decimal = Fraction(f"{float(binary):.{digits - 1}e}")
    for guess in (
        decimal,
        binary.limit_denominator(_LARGEST_GUESSED_DENOMINATOR if bits == 53 else 12),
    ):
        if abs(guess - binary) <= abs(binary) / 2 ** (bits - 2):
            return guess
    raise ValueError(
        f"the float {float(binary)!r} has no short decimal form and would have to be rounded; "
        "give the number exactly, such as QQ(1)/3 or sqrt(2)"
    )


def read_rational(value: Any, what: str) -> Fraction:
    """Return the rational number that ``value`` stands for; ``what`` names it in errors."""
    if isinstance(value, (bool, numpy.bool_)):
        raise TypeError(f"{what} must be a number, not {value}")
    if isinstance(value, str):
        if not _NUMBER.fullmatch(text := re.sub(r"\s*/\s*", "/", value.strip())):
            raise ValueError(f"{what} must be a rational number such as 3/2, not {value!r}")
        return Fraction(text)
    if is_sympy(value):
        value = from_sympy(value)
    if isinstance(value, Expression) and value.is_numeric():
        value = value.pyobject()
    if isinstance(value, FLOATS):
        return read_float(value)
    if isinstance(value, Decimal) and value.is_finite():
        return Fraction(value)
    if isinstance(value, Rational) and not callable(value.numerator):
        return Fraction(int(value.numerator), int(value.denominator))
    try:
        if not hasattr(value, "parent"):
            raise TypeError
        exact = QQ(value)
    except (TypeError, ValueError):
        raise TypeError(f"{what} must be a rational number, not {value!r}") from None
    return Fraction(int(exact.numer()), int(exact.denom()))


def to_flint(value: Any) -> fmpq:
    """Return a Sage rational as FLINT's."""
    value = QQ(value)
    return fmpq(int(value.numer()), int(value.denom()))


def read_integer(value: Any, what: str, least: int = 0) -> int:
    number = read_rational(value, what)
    if number.denominator != 1 or number < least:
        raise ValueError(f"{what} must be an integer, at least {least}, not {number}")
    return int(number)


def read_seconds(timeout: Any) -> float | None:
    """Return a time limit in seconds, or ``None`` for no limit."""
    if timeout is None or isinstance(timeout, PlusInfinity):
        return None
    seconds = float(
        timeout if isinstance(timeout, FLOATS) else read_rational(timeout, "the timeout")
    )
    if not 0 < seconds < 10**9:
        raise ValueError(f"the timeout must be a positive number of seconds, not {timeout}")
    return seconds


def read_doubled_spin(value: Any) -> int:
    """Return ``2 s`` for a spin ``s``."""
    spin = read_rational(value, "a spin")
    if spin < 0 or (2 * spin).denominator != 1:
        raise ValueError(f"a spin must be one of 0, 1/2, 1, 3/2, ..., not {spin}")
    check_limit("spin", spin)  # type: ignore[arg-type]
    return int(2 * spin)


def read_projection(doubled_spin: int, value: Any) -> int:
    """Return ``s + m`` for a projection ``m`` of the spin ``s``."""
    projection, spin = read_rational(value, "a projection"), Fraction(doubled_spin, 2)
    if (spin + projection).denominator != 1:
        raise ValueError(
            f"the projection {projection} has the wrong parity for spin {spin}: "
            "s - m must be an integer"
        )
    if abs(projection) > spin:
        raise ValueError(f"the projection {projection} is out of range for spin {spin}")
    return int(spin + projection)


def is_matrix(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return isinstance(value, Matrix) or (sympy is not None and isinstance(value, sympy.MatrixBase))


def is_from_manifold(value: Any) -> bool:
    """
    Return whether ``value`` is an object of ``sage.manifolds``.

    The module's name goes through ``str`` because it is ``None`` for an unknown function of SymPy.
    """
    return str(type(value).__module__).startswith("sage.manifolds")


def as_list(values: Any) -> list[Any]:
    """
    Return the entries of a sequence, array, vector, row or column, the coordinates of a manifold's
    chart, or a single value as a list of one.
    """
    if is_matrix(values):
        shape = values.dimensions() if isinstance(values, Matrix) else values.shape
        if min(shape) > 1:
            raise TypeError(f"expected a row or a column, not a {shape[0]} by {shape[1]} matrix")
        return list(values.list() if isinstance(values, Matrix) else values)
    if is_from_manifold(values) and hasattr(values, "coord_range"):
        return list(values[:])
    if isinstance(values, Element):  # Iterable is true of polynomials, and not of all vectors
        return list(values) if isinstance(values, Vector) else [values]
    is_single = isinstance(values, (str, bytes)) or getattr(values, "shape", None) == ()
    return list(values) if isinstance(values, Iterable) and not is_single else [values]


def nearest_root(coefficients: Iterable[Any], approximation: complex) -> Any:
    """
    Return the root of a rational polynomial that is nearest to ``approximation``, in QQbar.

    The ``coefficients`` start with the constant term.
    """
    roots = QQ["x"](list(coefficients)).roots(QQbar, multiplicities=False)
    return min(roots, key=lambda root: abs(complex(root) - approximation))


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def from_sympy(value: Any) -> Any:
    """Return a SymPy expression as Sage's, with its floats read exactly."""
    import sympy
    from sage.interfaces.sympy import sympy_init
    from sage.symbolic.ring import SR

    sympy_init()
    exact = {
        f: sympy.Rational(*read_float(float(f)).as_integer_ratio())
        for f in value.atoms(sympy.Float)
    }
    roots = {root: sympy.Symbol(str(SR.symbol())) for root in value.atoms(sympy.CRootOf)}
    # Sage's own conversion accepts only names that are valid in Python.
    named = {
        atom: sympy.Symbol(str(SR.symbol()))
        for atom in value.atoms(sympy.Symbol, sympy.Indexed)
        if not str(atom).isidentifier() or iskeyword(str(atom))
    }
    if constants := sys.modules.get("sympy.physics.quantum.constants"):
        exact[constants.hbar] = sympy.Symbol("hbar")
    result = SR(value.xreplace({**exact, **roots, **named})._sage_())
    if named:
        result = result.subs({SR.symbol(str(s)): sage_symbol(str(a)) for a, s in named.items()})
    for root, symbol in roots.items():
        coefficients = [QQ((c.p, c.q)) for c in reversed(root.poly.all_coeffs())]
        nearest = nearest_root(coefficients, complex(root))
        result = result.subs({SR.symbol(str(symbol)): SR(nearest)})
    return result


def names_infinity(value: Any) -> bool:
    """Return whether ``value`` stands for positive infinity, as a number or as text."""
    if isinstance(value, str):
        return value.lower() in ("infinity", "inf", "oo")
    if isinstance(value, Expression):
        return bool(value.is_positive_infinity())
    return isinstance(value, PlusInfinity) or (isinstance(value, FLOATS) and value == inf)


def read_max_order(value: Any) -> float:
    """Return a bound on an order: an integer, or ``math.inf``."""
    return inf if names_infinity(value) else read_order(value)


def read_order(value: Any, least: int = 0) -> int:
    if names_infinity(value):
        raise ValueError(
            "the order must be finite here; only minimal_generators and symmetry_algebra take "
            "Infinity"
        )
    order = read_integer(value, "the order", least)
    check_limit("exponent", order, "the order {}")
    return order
