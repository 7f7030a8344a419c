"""The interface of every result that says how much of it is proved."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .._display.results import table_text
from .._display.typesetting import Typeset


class Result:
    """
    A list of integrals, a rank, an ideal of relations, an algebra, or a list of special parameters.

    - ``statement`` -- what the result is and what is proved of it, in words
    - ``is_complete`` -- true, as in ``if result.is_complete:``, if it is proved to be the whole
      answer
    - ``certificate`` -- data from which the proof can be checked again, or ``None``
    """

    statement: Any
    is_complete: Any
    certificate: Any = None
    _latex_: Callable[..., str]

    def _table_rows(self) -> Sequence[Sequence[str]]:
        """Return the headings of the table, and then a row for each entry."""
        return []

    def _table_text(self) -> str:
        return table_text(self._table_rows(), self.statement)

    def table(self) -> str:
        r"""
        Return every entry on a line of its own, followed by the ``statement``.

        An algebra lists all its brackets and relations, though it prints as a summary if it is
        large. A notebook shows the table as :meth:`to_latex` does.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: models.free_particle(2).spherical().minimal_generators(2).table()
            order  origin           integral
            1      from the search  p2*x1 - p1*x2
            Generators up to order 2. Their products reach the bound from the jets, so the list is
            complete to that order.
            sage: models.free_particle(1).symmetry_algebra().table()
            Poisson algebra with generators H, P1 of orders 2, 1
              H = 1/2*P1^2
            The other brackets vanish. There are no other relations. Integrals beyond the known
            ones were not sought.
        """
        table = Typeset(self._table_text())
        table.latex = self.to_latex
        return table

    def to_latex(self) -> str:
        r"""
        Return the entries and the ``statement`` as LaTeX. A long function, operator or polynomial
        is only summarised; its own ``to_latex()`` or ``latex`` writes it out.

        EXAMPLES::

            sage: from sage_conformal import models
            sage: print(models.free_particle(1).symmetry_algebra().relations().to_latex())
            \begin{aligned} H &= ... \end{aligned}
        """
        return str(self._table_latex())

    def _table_latex(self) -> str:
        return self._latex_()


def order_text(entry: Any) -> str:
    """Return the order of a function or an operator, or "" for whatever else a user appended."""
    return str(entry.order()) if hasattr(entry, "bracket") else ""
