"""Text and LaTeX for conformal, radial and spherical systems: a name, or the Hamiltonian."""

from __future__ import annotations

from contextlib import suppress

from sage.misc.latex import latex

from .._algebra.forms.writing import abbreviated, to_symbolic
from .._algebra.kernel.names import latex_text
from .._observables.nodes import Observable
from .._spaces.core.notation import has_angles
from .._spaces.core.phase_space import PhaseSpace, space_of
from .._spaces.functions.radial_potential import RadialPotential
from .elements import element_text, short_expression
from .shown import REFUSALS

#: A named spherical system of up to this many variables is typeset in angles.
_TYPESET_IN_ANGLES = 6


def _in_one_line(hamiltonian: Observable) -> str:
    text = element_text(hamiltonian)
    if (short := abbreviated(text)) == text:
        return text
    return f"{short} ({len(text):,} characters; see .hamiltonian())"


def conformal_text(space: PhaseSpace) -> str:
    if (name := space.model.name) is None:
        return f"Conformal mechanics with H = {_in_one_line(space.hamiltonian)}"
    return name[0].upper() + name[1:]


def radial_text(potential: RadialPotential) -> str:
    if potential.space.model.name is None:
        return f"Radial mechanics with H = {_in_one_line(potential.hamiltonian)}"
    curvature = f" and the curvature {to_symbolic(potential.curvature)}" * bool(potential.curvature)
    return (
        f"{conformal_text(potential.space)}, in the potential {potential.written()[1]}{curvature}"
    )


def _hamiltonian_latex(hamiltonian: Observable, in_angles: bool = False) -> str | None:
    """Return the LaTeX of a Hamiltonian, or ``None`` if its formula is long or is refused."""
    space = space_of(hamiltonian)
    with suppress(*REFUSALS):
        if (formula := short_expression(hamiltonian)) is not None:
            is_in_angles = in_angles and has_angles(space)
            return str(latex(space.in_angles.expression(hamiltonian) if is_in_angles else formula))
    return None


def conformal_latex(space: PhaseSpace, potential: RadialPotential | None = None) -> str:
    if formula := _hamiltonian_latex(
        space.hamiltonian if potential is None else potential.hamiltonian
    ):
        return f"H = {formula}"
    text, symbol = space.model.title
    title = latex_text(text or "Conformal mechanics") + symbol
    if potential is None:
        return title
    V, kappa = latex(potential.written()[1]), latex(to_symbolic(potential.curvature))
    return rf"{title},\ V = {V}" + rf",\ \kappa = {kappa}" * bool(potential.curvature)


def spherical_text(space: PhaseSpace) -> str:
    if space.model.name is None:
        return f"Spherical mechanics with I = {_in_one_line(space.casimir)}"
    return f"Spherical part of the {space.model.name}"


def spherical_latex(space: PhaseSpace) -> str:
    in_angles = bool(space.model.name) and len(space.variables) <= _TYPESET_IN_ANGLES
    if formula := _hamiltonian_latex(space.casimir, in_angles):
        return rf"\mathcal{{I}} = {formula}"
    return latex_text("Spherical part of the ") + latex_text(space.model.name or "system")
