"""Methods that operators and their algebras inherit from Sage but refuse, naming what to use."""

from __future__ import annotations

from .._runtime.predicates import predicate
from ..mechanics._inherited import SYSTEM_REFUSALS, ZeroAndOne, refusing

_ALGEBRA = "use coordinates() and momenta() for operators, or symmetry_algebra() for a presentation"


@refusing(dict.fromkeys(SYSTEM_REFUSALS.keys() - {"is_integral_domain"}, _ALGEBRA))
class AlgebraMethods:
    """The inherited methods of a Sage ring, adapted to an algebra of operators."""

    @predicate
    def is_field(self, proof: bool = True) -> bool:
        r"""
        Return False.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).quantum().is_field()
            False
        """
        return False


@refusing(
    {
        "additive_order degree multiplicative_order": "use order() for the number of derivatives",
        "abs __abs__ conjugate exp sqrt __mod__ __floordiv__ __divmod__ inverse_mod mod": "that is "
        "no differential operator; for a function of the coordinates, apply it before Q(...)",
        "base_extend": "algebraic numbers multiply operators as they are, as in sqrt(2)*A",
        "diff derivative": "use a commutator with a momentum or a coordinate, or A.expression()",
        "evaluate n numerical numerical_approx": "apply it to a function, as in A(psi)",
    }
)
class OperatorMethods(ZeroAndOne):
    """The inherited methods of a Sage ring element, adapted to an operator."""
