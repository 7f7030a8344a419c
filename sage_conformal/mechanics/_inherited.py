"""
What systems and their elements inherit from Sage as rings and ring elements.

Each inherited method either has its usual meaning for functions on phase space, or is listed
here with the call to use instead.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NoReturn, TypeVar

from .._runtime.predicates import predicate

Class = TypeVar("Class", bound=type)

_IDEALS = "use relations(...) for an ideal, or symmetry_algebra().quotient_ring()"
_GENERATORS = "use coordinates(), momenta() and parameters(), or spherical().ring()"
_MAPS = "use subs(...) to set parameters, or decouple(...)"
_DERIVATIVES = "use F.diff(v) or bracket(F, G)"
_POLYNOMIALS = "use the polynomial ring spherical().ring(), and F.polynomial()"
_FORMULA = "use F.expression() or F.expression('spherical'), which are symbolic expressions"

SYSTEM_REFUSALS: dict[str, str] = {
    "ideal ideal_monoid localization nilradical principal_ideal quo quotient quotient_ring "
    "unit_ideal zero_ideal": _IDEALS,
    "gens gens_dict gens_dict_recursive inject_variables latex_name latex_variable_names "
    "magma_generators objgen objgens semigroup_generators variable_name "
    "variable_names": _GENERATORS,
    "frobenius_endomorphism hom": _MAPS,
    "derivation derivation_module": _DERIVATIVES,
    "addition_table algebra cayley_graph is_integrally_closed is_noetherian krull_dimension "
    "multiplication_table over regular_representation representation submonoid subsemigroup "
    "trivial_representation zeta zeta_order": _POLYNOMIALS,
    "free_module": "use vector(...) or matrix(...) of elements",
    "is_integral_domain": "to divide a matrix by F, multiply it by ~F; to eliminate in one, "
    "evaluate its entries first, with apply_map and evaluate(x, p); for functional "
    "independence use rank(functions)",
    "is_subring": "use has_coerce_map_from(...)",
    "random_element": "use some_elements()",
}

ELEMENT_REFUSALS: dict[str, str] = {
    "inverse_mod mod __mod__ __floordiv__ __divmod__": "elements are fractions, so there is no "
    "remainder; use / or express(F, generators)",
    "additive_order degree multiplicative_order": "use order() for the degree in the momenta",
    "base_extend": "algebraic numbers multiply elements as they are, as in sqrt(2)*F",
    "arccos arcsin arctan arg cos cosh cot csc exp gcd integral integrate is_prime lcm log sec sin "
    "sinh tan tanh __round__ collect series simplify_full": _FORMULA,
    "norm sgn sign": "use abs(F), or F/abs(F) for the sign",
}


def refusing(refusals: Mapping[str, str]) -> Callable[[Class], Class]:
    """Return a class decorator that makes each named method raise an error with its advice."""

    def decorate(cls: Class) -> Class:
        for names, advice in refusals.items():
            for name in names.split():
                method = _refusal(name, advice)
                # A property keeps the method out of the reference manual.
                is_operator = name.startswith("__")
                setattr(cls, name, method if is_operator else property(lambda _, f=method: f))  # type: ignore[misc]
        return cls

    return decorate


def _refusal(name: str, advice: str) -> Callable[..., NoReturn]:
    def refuse(*arguments: Any, **keywords: Any) -> NoReturn:
        raise NotImplementedError(f"{name.strip('_')} is not offered here: {advice}")

    return refuse


@refusing(SYSTEM_REFUSALS)
class RingMethods:
    """Sage's questions to a ring, for a system."""

    @predicate
    def is_field(self, proof: bool = True) -> bool:
        r"""
        Return False: `(|x| + x)(|x| - x) = 0`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).is_field()
            False
        """
        return False

    def fraction_field(self) -> Any:
        r"""
        Return the system itself, since its elements are fractions already.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: matrix([[models.free_particle(1).dilatation()]]) / 2
            [1/2*p1*x1]
        """
        return self

    _pseudo_fraction_field = fraction_field


class ZeroAndOne:
    """``is_zero`` and ``is_one``, which have a truth value uncalled, as SymPy's attributes are."""

    @predicate
    def is_zero(self) -> bool:
        r"""
        Return whether the element is zero. The answer is exact.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).casimir().is_zero()
            True
        """
        return not self

    @predicate
    def is_one(self) -> bool:
        r"""
        Return whether the element is one. The answer is exact.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.conformal_particle(g=1).casimir().is_one()
            True
        """
        return bool(self == 1)


@refusing(ELEMENT_REFUSALS)
class RingElementMethods(ZeroAndOne):
    """Sage's questions to a ring element, for a function on phase space."""

    divides: Callable[[Any], bool]
    _number: Callable[[], Any]

    @predicate
    def is_unit(self) -> bool:
        r"""
        Return whether the element is invertible, which means that it vanishes in no open region.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.free_particle(1); x, = M.coordinates()
            sage: M.hamiltonian().is_unit(), M(x + abs(x)).is_unit()
            (True, False)
        """
        return self.divides(1)

    @predicate
    def is_nilpotent(self) -> bool:
        r"""
        Return whether the element is zero, since no other function is nilpotent.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(1).casimir().is_nilpotent()
            True
        """
        return not self

    @predicate
    def is_square(self, root: bool = False) -> Any:
        r"""
        Return True, since every element has a ``sqrt()``; with ``root``, return that root too.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: (2*models.free_particle(2).boost()).is_square(root=True)
            (True, sqrt(x1^2 + x2^2))
        """
        return (True, self.sqrt()) if root else True  # type: ignore[attr-defined]

    def numerical_approx(self, prec: Any = None, digits: Any = None, algorithm: Any = None) -> Any:
        r"""
        Return the floating-point value of an element that is a number.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: n(models.conformal_particle(g=2^(1/4)).casimir())
            1.41421356237310
            sage: n(models.conformal_particle().casimir())
            Traceback (most recent call last):
            ...
            TypeError: the function is not a number; use evaluate(x, p) or numerical()
        """
        return self._number().n(prec, digits, algorithm)

    n = numerical_approx

    def __float__(self) -> float:
        return float(self._number())

    def __complex__(self) -> complex:
        return complex(self._number())

    def _mpfr_(self, field: Any) -> Any:
        return field(self._number())

    _algebraic_ = _complex_mpfr_field_ = _mpfr_

    def _rational_(self) -> Any:
        return self._number()._rational_()

    def _integer_(self, ring: Any = None) -> Any:
        return self._number()._integer_(ring)

    def __int__(self) -> int:
        return int(self._number())
