"""
Scalars that hold the values at many points at once, as polynomials in some constants.

A *batch* is the value of one function at a list of points. It is a polynomial in *atoms*, which are
constants such as the couplings that are carried as free variables, and each coefficient is a NumPy
array with an entry for each point. Every term also has a *depth*, which adds under multiplication.
The callers use the depth to count how far the order of a term in the momenta lies below the top
order. Deeper terms are needed at fewer points, so their arrays are shorter; see "Proofs by values"
in doc/proofs.md.

A *stack* is a list of scalars held as one scalar, whose arrays have the list as their last axis.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm, prod
from typing import Any

import numpy
from flint import fmpq

from ..forms.normal_form import ONE, NormalForm
from ..forms.numbers import to_sage
from ..kernel.differentiation import Jet, innermost, map_scalars
from ..kernel.literals import to_flint
from .scalars import Rationals, Scalars

#: A monomial is packed into an integer, in fields of this many bits. The lowest field holds the
#: depth, and each further field the exponent of one atom. So adding the integers multiplies the
#: monomials.
_BITS = 20
_FIELD = (1 << _BITS) - 1


def depth_of(monomial: int) -> int:
    return monomial & _FIELD


def object_array(values: Sequence[Any]) -> Any:
    """Return an array of Python objects. ``numpy.array`` would take some numbers for sequences."""
    return numpy.fromiter(values, dtype=object, count=len(values))


class Atoms:
    """The constants that batches carry as free variables, numbered in the order of first use."""

    def __init__(self) -> None:
        self.functions: list[NormalForm] = []
        self._monomials: dict[Any, int] = {}

    def monomial(self, function: NormalForm, depth: int = 0) -> int:
        """Return the packed monomial of the atom for ``function``, which has the given depth."""
        if (key := (function.key(), depth)) not in self._monomials:
            self.functions.append(function)
            self._monomials[key] = (1 << _BITS * len(self.functions)) + depth
        return self._monomials[key]

    def exponents(self, monomial: int) -> list[int]:
        return [monomial >> _BITS * (i + 1) & _FIELD for i in range(len(self.functions))]

    def function(self, monomial: int) -> NormalForm:
        """Return the product of constants that a packed monomial stands for."""
        pairs = zip(self.functions, self.exponents(monomial), strict=True)
        return prod((f**e for f, e in pairs if e), start=ONE)


class Batches(Scalars):
    """
    The scalars whose values are batches: polynomials in ``atoms``, with arrays over the field
    ``base`` as coefficients.

    A term of depth ``d`` is kept only at the first ``lengths[d]`` points. The ``lengths`` must not
    increase with the depth.
    """

    #: Whether ``base`` is the field of rationals or a quadratic field.
    is_exact = True

    def __init__(self, base: Any, atoms: Atoms, lengths: Sequence[int]) -> None:
        self.base, self.atoms = base, atoms
        self.lengths = [length for length in lengths if length]
        self._factors: dict[Any, Any] = {}

    def length(self, monomial: int) -> int:
        """Return the number of points at which the coefficient of a monomial is kept."""
        depth = depth_of(monomial)
        return self.lengths[depth] if depth < len(self.lengths) else 0

    def of(self, values: Sequence[Any], monomial: int = 0) -> Batch:
        """Return ``values`` times a monomial, given a value for each point or one for all."""
        return self.restricted(Batch(self, {monomial: self.array(values)}))

    def array(self, values: Sequence[Any]) -> Any:
        return object_array(values)

    def factor(self, value: fmpq) -> Any:
        """
        Return a rational number as an array of one element of ``base``. In a product with the bare
        number, a number field would convert it again for each entry.
        """
        if (key := (value.p, value.q)) not in self._factors:
            self._factors[key] = self.array([self.base.rational(value)])
        return self._factors[key]

    def restricted(self, value: Batch) -> Batch:
        """Return a batch that was computed at more points, cut down to the points kept here."""
        terms = value.terms.items()
        return Batch(self, {m: array[:n] for m, array in terms if (n := self.length(m))})

    def joined(self, parts: Sequence[Batch]) -> Batch:
        """Concatenate batches that hold the values at consecutive groups of points."""
        zero = object_array([self.base.rational(fmpq(0))])

        def arrays(m: int) -> list[Any]:
            return [numpy.broadcast_to(f.terms.get(m, zero), f.scalars.length(m)) for f in parts]

        monomials = sorted(set().union(*(part.terms for part in parts)))
        return Batch(self, {m: numpy.concatenate(arrays(m)) for m in monomials})

    def rational_parts(self, array: Any) -> list[Any]:
        """Return the coefficients of 1 and, over a quadratic field, of its square root."""
        if isinstance(self.base, Rationals):
            return [array]
        return list(numpy.frompyfunc(lambda n: (to_flint(n[0]), to_flint(n[1])), 1, 2)(array))

    def times_root_power(self, array: Any, exponent: int) -> Any:
        """Multiply an array of rationals by a power of the square root that generates ``base``."""
        if isinstance(self.base, Rationals):
            return array
        root_power = self.base.generator**exponent
        return numpy.frompyfunc(lambda number: root_power * to_sage(number), 1, 1)(array)

    def rational(self, value: fmpq) -> Batch:
        return self.of([self.base.rational(value)]) if value else Batch(self, {})

    def constant(self, function: NormalForm, depth: int = 0) -> Batch:
        """
        Return a constant function as a batch. Constants that are rational multiples of each other
        share an atom.
        """
        if not depth and (value := function.rational()) is not None:
            return self.rational(value)
        scale = function.numerator.leading_coefficient()
        return self.of([self.base.rational(scale)], self.atoms.monomial(function / scale, depth))

    def _convert(self, value: Any) -> Batch:
        return self.of([self.base.rational(fmpq(0)) + self.base.number(value)])

    def root(self, value: Batch, index: int) -> Batch:
        return self.of([self.base.root(number, index) for number in value.terms[0]])

    def is_nonzero(self, value: Batch) -> bool:
        return 0 in value.terms and all(number != 0 for number in value.terms[0].flat)

    def divides_cheaply(self, value: Any) -> bool:
        return len(innermost(value).terms) == 1 and self.is_nonzero(innermost(value))

    def denominator(self, value: Batch) -> int:
        numbers = (number for array in value.terms.values() for number in array)
        return lcm(*map(self.base.denominator, numbers))


class Batch:
    """
    The values of a function at many points: ``terms`` maps packed monomials to arrays.

    The first axis of an array runs over the points, or has a single entry that holds for all.
    """

    __slots__ = ("scalars", "terms")
    __array_ufunc__ = None

    def __init__(self, scalars: Batches, terms: dict[int, Any]) -> None:
        self.scalars = scalars
        self.terms = terms

    def map(self, convert: Callable[[Any], Any]) -> Batch:
        return Batch(self.scalars, {m: convert(array) for m, array in self.terms.items()})

    def __neg__(self) -> Batch:
        return self.map(numpy.negative)

    def __add__(self, other: Any) -> Batch:
        if type(other) is int:
            other = self.scalars.rational(fmpq(other))
        elif type(other) is not Batch:
            return NotImplemented
        if not (self.terms and other.terms):
            return self if self.terms else other
        terms = dict(self.terms)
        for m, array in other.terms.items():
            terms[m] = terms[m] + array if m in terms else array
        return Batch(self.scalars, terms)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Batch:
        if type(other) is not Batch:
            return self + -other
        terms = dict(self.terms)
        for m, array in other.terms.items():
            terms[m] = terms[m] - array if m in terms else -array
        return Batch(self.scalars, terms)

    def __rsub__(self, other: int) -> Batch:
        return -self + other

    def __mul__(self, other: Any) -> Batch:
        if type(other) is int:
            if other in (0, 1):
                return self if other else Batch(self.scalars, {})
            return self._scaled(fmpq(other))
        if type(other) is not Batch:
            return NotImplemented
        lengths = self.scalars.lengths
        terms: dict[int, Any] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                if (depth := (m := left + right) & _FIELD) < len(lengths):
                    part = a[: lengths[depth]] * b[: lengths[depth]]
                    terms[m] = terms[m] + part if m in terms else part
        return Batch(self.scalars, terms)

    __rmul__ = __mul__

    def __truediv__(self, other: int) -> Batch:
        return self._scaled(fmpq(1, other))

    def _scaled(self, factor: fmpq) -> Batch:
        number = self.scalars.factor(factor)
        return self.map(lambda array: array * number)

    def __pow__(self, exponent: int) -> Batch:
        if not exponent:
            return self * 0 + 1
        if self.terms.keys() == {0}:
            return self.map(lambda array: array**exponent)
        if exponent < 0:
            raise ZeroDivisionError("only a number can be inverted")
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half


def stacked(values: Sequence[Any]) -> Any:
    """Return a list of scalars of one kind as a stack: one scalar with a new last axis."""
    zero = values[0] * 0
    if jets := [value for value in values if isinstance(value, Jet)]:
        top = max(jets, key=lambda jet: jet.level)
        parts = [[jet.value, *jet.partials] for jet in (top * 0 + value for value in values)]
        value, *partials = map(stacked, zip(*parts, strict=True))
        return Jet(value, partials, top.level)
    if isinstance(zero, Batch):
        nothing = zero.scalars.array([zero.scalars.base.rational(fmpq(0))])
        monomials = set().union(*(value.terms for value in values))
        terms = {m: stacked([value.terms.get(m, nothing) for value in values]) for m in monomials}
        return Batch(zero.scalars, terms)
    if isinstance(zero, (numpy.ndarray, numpy.generic)):
        return numpy.stack(numpy.broadcast_arrays(*values, subok=True), axis=-1)
    return object_array(values)


def _map_arrays(convert: Callable[[Any], Any], stack: Any) -> Any:
    """Apply a linear map to each array inside a stack."""
    return map_scalars(lambda v: v.map(convert) if isinstance(v, Batch) else convert(v), stack)


def taken(stack: Any, indices: Any) -> Any:
    """Return the stack of the entries at the given indices."""
    return _map_arrays(lambda array: array[..., indices], stack)


def summed(stack: Any) -> Any:
    """Return the sum of the entries of a stack."""
    return _map_arrays(lambda array: array.sum(axis=-1), stack)
