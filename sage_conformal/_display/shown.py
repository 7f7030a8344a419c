"""What is printed for a function or an operator: its formula, or else words about it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .._algebra.kernel.names import latex_text
from .._observables.nodes import Label

#: The errors with which a formula is refused. Printing reports them, and never raises them.
REFUSALS = (ValueError, ArithmeticError, RecursionError, MemoryError)


class PrintedForm(NamedTuple):
    """The printed form of an object: its ``formula``, or else a ``label`` and a ``description``."""

    formula: str | None
    label: Label | None = None
    description: str = ""

    @staticmethod
    def attempted(
        noun: str,
        label: Label | None,
        formula: Callable[[], str | None],
        summary: Callable[[], str],
    ) -> PrintedForm:
        """
        Return the result of ``formula`` if there is a short one, and else of ``summary``. If either
        raises one of the ``REFUSALS``, the description gives the reason.
        """
        try:
            return (
                PrintedForm(found) if (found := formula()) else PrintedForm(None, label, summary())
            )
        except REFUSALS as error:
            reason = str(error) or type(error).__name__
            return PrintedForm(None, label, f"{noun} that cannot be written out: {reason}")

    def as_text(self) -> str:
        return self.formula or f"<{self.label[0] + ': ' if self.label else ''}{self.description}>"

    def as_latex(self) -> str:
        prefix = self.label[1] + r"\ " if self.label else ""
        return self.formula or prefix + latex_text(f"({self.description})")
