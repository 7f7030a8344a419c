"""What a multiplet of functions and one of operators have in common."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Self

from sage.structure.sage_object import SageObject

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.numbers import sage_number, split_number
from .._algebra.kernel.literals import read_doubled_spin, read_projection
from .._multiplets.labels import blend_name, component_name
from .._observables.nodes import Label
from .._runtime.completion import completions
from .._stored import Stored
from ..so3 import SpinModule
from ..so3.wigner import coupled_two_s


def normalized_scale(scale: NormalForm, normalization: str) -> NormalForm:
    if normalization not in ("paper", "rational"):
        raise ValueError(f"the normalization must be 'paper' or 'rational', not {normalization!r}")
    return scale if normalization == "paper" else split_number(scale)[1]


def require_integer_spin(two_s: int) -> None:
    if two_s % 2:
        raise ValueError(
            f"J_s needs an integer spin, and {Fraction(two_s, 2)} is a half-integer; use "
            "bilinear_integral(m)"
        )


def read_coupled_spin(first: int, second: int, spin: Any) -> int:
    if (two_s := read_doubled_spin(spin)) not in coupled_two_s(first, second):
        own, other, low, high = (
            Fraction(d, 2) for d in (first, second, abs(first - second), first + second)
        )
        raise ValueError(
            f"the spins {own} and {other} couple to {low}, ..., {high} in steps of 1, not to "
            f"{Fraction(two_s, 2)}"
        )
    return two_s


class SpinMultiplet(Stored, SageObject):
    """The components of a multiplet of spin ``_two_s/2``, in a spherical system."""

    _system: Any
    _two_s: int

    def _component(self, k: int) -> Any:
        """Return the node of f_{s,m} for ``m = k - s``."""
        raise NotImplementedError

    def _plus(self, other: Any) -> Self:
        """Return the sum with a multiplet of the same spin."""
        raise NotImplementedError

    def _times(self, factor: Any, is_on_left: bool) -> Self:
        """Return the product with whatever the user gave as a ``factor``."""
        raise NotImplementedError

    def __getitem__(self, m: Any) -> Any:
        k = read_projection(self._two_s, m)
        return self._system._element(self._component(k), component_name(self._two_s, k))

    def __add__(self, other: Any) -> Self:
        if not isinstance(other, type(self)):
            return self if other == 0 else NotImplemented
        if other._two_s != self._two_s:
            raise ValueError(
                f"multiplets of the spins {self.spin()} and {other.spin()} cannot be added; a "
                "power of H raises the spin of an integral"
            )
        return self._plus(other)

    __radd__ = __add__

    def __mul__(self, other: Any) -> Self:
        return self._times(self._single(other), is_on_left=False)

    def __rmul__(self, other: Any) -> Self:
        return self._times(self._single(other), is_on_left=True)

    def _single(self, factor: Any) -> Any:
        if isinstance(factor, type(self)):
            raise TypeError("to multiply two multiplets, choose a spin: f.couple(h, spin)")
        return factor

    def _conserved(self, factor: Any) -> Any:
        """Return the node of a factor, once it is proved to be an integral of I."""
        hamiltonian = self._system._hamiltonian
        if not (hamiltonian.admits(factor) and hamiltonian.conserves(factor)):
            raise ValueError("only a constant or an integral of I can multiply a multiplet")
        return factor

    def _blend_spin(self, other_two_s: int, spin: Any) -> tuple[int, Label]:
        """Return twice the spin of a blend with another multiplet, and the label of that blend."""
        if (two_s := read_coupled_spin(self._two_s, other_two_s, spin)) % 2:
            raise ValueError("two multiplets blend only if their spins differ by an integer")
        return two_s, blend_name(self._two_s, other_two_s, two_s)

    def __dir__(self) -> list[str]:
        return completions(self, list(object.__dir__(self)), {"save"})

    def _repr_(self) -> str:
        return f"Multiplet of spin {self.spin()} in the {self._system}"

    def __len__(self) -> int:
        return self._two_s + 1

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, self.projections())

    def __reversed__(self) -> Iterator[Any]:
        return map(self.__getitem__, reversed(self.projections()))

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: Any) -> Self:
        return self + -other

    def __truediv__(self, other: Any) -> Self:
        return self * ~self._system.conformal()(other)

    def system(self) -> Any:
        r"""
        Return the spherical system in which the components lie.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2")
            sage: M.spherical().multiplet(M.hamiltonian()).system()
            Spherical part of the Calogero model of type A2
        """
        return self._system

    def spin(self) -> Any:
        r"""
        Return `s`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2")
            sage: M.spherical().multiplet(M.liouville_integrals()[1]).spin()
            3/2
        """
        return sage_number(Fraction(self._two_s, 2))

    def projections(self) -> list[Any]:
        r"""
        Return `-s, \dots, s`.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2")
            sage: M.spherical().multiplet(M.hamiltonian()).projections()
            [-1, 0, 1]
        """
        return [sage_number(Fraction(2 * k - self._two_s, 2)) for k in range(len(self))]

    def module(self) -> SpinModule:
        r"""
        Return the representation of `so(3)` of this spin: the action of Sage's Lie algebra, and
        the matrix `M` with its diagonalisation.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: M = models.calogero("A2")
            sage: M.spherical().multiplet(M.hamiltonian()).module()
            Spin-1 module of so(3)
        """
        return SpinModule(self.spin())
