"""The errors that are raised when a mathematical question gets no answer."""

from __future__ import annotations


class UndecidedError(ValueError):
    r"""
    A question was left open, because dependent roots make its answer vary with the region.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: M = models.free_particle(1); x, = M.coordinates()
        sage: 1 / M(x + abs(x))
        Traceback (most recent call last):
        ...
        ZeroDivisorError: cannot divide by a function that vanishes for some signs of its
        roots, as x + abs(x) does; write it for the region that you need
    """


class ZeroDivisorError(UndecidedError, ZeroDivisionError):
    """A division by a function that is not zero but has no inverse, such as ``x + abs(x)``."""

    def __str__(self) -> str:
        return (
            "cannot divide by a function that vanishes for some signs of its roots, as "
            "x + abs(x) does; write it for the region that you need"
        )


class NotPolynomialError(ValueError):
    r"""
    A function is not a polynomial in the given ones.

    EXAMPLES::

        sage: from sage_conformal import models
        sage: S = models.calogero("B3").spherical()
        sage: I, J4, J6 = S.independent_integrals()
        sage: S.express(J6, {"I": I, "J4": J4})
        Traceback (most recent call last):
        ...
        NotPolynomialError: the function is not a polynomial in I, J4, g_short, g_long
    """
