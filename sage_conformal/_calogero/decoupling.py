"""From particles on a line to the model without their centre of mass."""

from __future__ import annotations

from typing import Any

from .._algebra.forms.normal_form import NormalForm
from .._algebra.forms.symbols import Variable
from .._algebra.fractions.partial_fractions import with_wall_variables
from .._algebra.kernel.differentiation import dot
from .._algebra.values.scalars import Exact
from .._algebra.values.substitution import replacing
from .._observables.nodes import Expanded, Observable
from .._reflection.cartan_types import read_cartan_type, type_name
from .._reflection.group import group
from .._reflection.root_systems import TETRAHEDRON
from .._spaces.core.phase_space import PhaseSpace, space_of
from .calogero_model import CalogeroModel, calogero_space


def decoupled_space(model: CalogeroModel, cartan_type: Any) -> PhaseSpace:
    """
    Return the phase space of a model of type A without its centre of mass.

    The ``cartan_type`` is the model's own, which is the default, or D3 for a model of type A3.
    """
    own = model.group.factors
    if len(own) > 1 or own[0][0] != "A":
        raise ValueError(
            f"only a model of type A has a centre of mass, and this is {model.group.name}"
        )
    factors = own if cartan_type is None else read_cartan_type(cartan_type)
    if factors != own and (own, factors) != ((("A", 3),), (("D", 3),)):
        raise ValueError(
            f"the model of type {model.group.name} does not decouple to {type_name(factors)}"
        )
    return calogero_space(group(factors, False), model.couplings)


def restrict(observable: Observable, target: PhaseSpace) -> Observable:
    """Return the restriction of an observable to ``target``, a :func:`decoupled_space`."""
    space = space_of(observable)
    given: dict[Variable, NormalForm] = {}
    for own, others in (
        (space.chart.coordinates, target.chart.coordinates),
        (space.chart.momenta, target.chart.momenta),
    ):
        values = [target.chart.meanings[variable.name] for variable in others]
        if len(others) < len(own):
            values = [dot(values, row) / 2 for row in TETRAHEDRON]
        given.update(zip(own, values, strict=True))
    function = replacing(given, Exact(target.domain))(observable.in_coordinates())
    return Expanded(target, with_wall_variables(function, target.wall_variables))
