"""
The polynomial ring of the angular variables of a typed system.

An angular function is determined by its values on the unit sphere at p_r = 0, so it is written in
the ring by restricting it there. Each sine, cosine or other transcendental function in I becomes a
variable, and so does the reciprocal of each wall, an irreducible factor of the denominator of I.
"""

from __future__ import annotations

from functools import cached_property
from math import prod

from .._algebra.forms.normal_form import ONE, NormalForm, total
from .._algebra.forms.ring import join, ring_on
from .._algebra.forms.symbols import Applied, Cosine, Sine, Symbol, Variable, unused_variable
from .._algebra.forms.writing import abbreviated, symbol_name
from .._algebra.values.scalars import Exact
from .._algebra.values.substitution import Substitution
from .._observables.decisions import is_angular
from .._observables.facts import ANGULAR
from .._observables.nodes import Expanded, Observable
from .._spaces.core.angular_ring import AngularRing
from .typed_forces import few_summands, wall_equations


class TypedRing(AngularRing):
    """
    The ring whose variables are the user's own on the unit sphere at p_r = 0, the transcendental
    functions in I, and the reciprocals of the factors of the denominator of I.
    """

    @cached_property
    def _applied(self) -> list[Applied]:
        """The transcendental functions in I, with each cosine before its sine."""
        ring = ring_on(frozenset(self._space.casimir.normal_form().generators()))
        sines = [g for g in ring.applied if isinstance(g, Sine)]
        pairs = [g for sine in sines for g in (Cosine(sine.angle, sine.level), sine)]
        return [*pairs, *(g for g in ring.applied if g not in pairs)]

    @cached_property
    def _restriction(self) -> tuple[Substitution, dict[Variable, NormalForm]]:
        """The map onto this ring, and the meaning of each variable other than the reciprocals."""
        space, chart = self._space, self._space.chart
        if not space.model.is_separated:
            raise ValueError(
                f"D = {abbreviated(chart.write(space.dilatation.normal_form()))} moves more than "
                "the radius, so the coordinates of this system give no angular variables"
            )
        images: dict[Symbol, NormalForm] = {}
        meanings: dict[Variable, NormalForm] = {}
        replaced = set(chart.radial_variables)
        applied = [(symbol_name(g), g, NormalForm.of(g)) for g in self._applied]
        for name, symbol, meaning in (*chart.on_sphere(space), *applied):
            variable = unused_variable(name, {*chart.meanings, *(v.name for v in meanings)})
            images[symbol], meanings[variable] = NormalForm.of(variable), meaning
            replaced |= symbol.variables.difference(chart.parameters)
        replaced -= {*space.casimir.normal_form().generators()} & {*chart.angular_coordinates}
        radius = space.radius.normal_form()
        if len(roots := [g for g in radius.roots() if not space.is_constant(g.radicand)]) == 1:
            images[roots[0]] = NormalForm.of(roots[0]) / radius
        plain = [v for v in (*chart.variables, *chart.parameters) if v not in replaced]
        meanings.update((v, NormalForm.of(v)) for v in plain)
        return Substitution(Exact(), NormalForm.of, images), meanings

    @cached_property
    def _walls(self) -> dict[Variable, NormalForm]:
        """The irreducible factors of I's denominator, by the name of their reciprocal."""
        space = self._space
        return {
            unused_variable(f"inverse{i}", space.chart.meanings): wall
            for i, wall in enumerate(wall_equations(space, space.casimir.normal_form()), 1)
            if is_angular(Expanded(space, self._scale_free(wall)))
        }

    def _scale_free(self, wall: NormalForm) -> NormalForm:
        """Return the wall times the power of r that makes it invariant under dilatations."""
        space = self._space
        return wall * space.radius.normal_form() ** int(space.atlas.spin_grading.degree(wall))

    @cached_property
    def meanings(self) -> dict[Variable, Observable]:
        functions = dict(self._restriction[1])
        functions.update((v, 1 / self._scale_free(wall)) for v, wall in self._walls.items())
        return {v: Expanded(self._space, f).with_facts(ANGULAR) for v, f in functions.items()}

    def restricted(self, observable: Observable) -> NormalForm:
        return total(
            self._restricted(numerator)
            * prod((self._restricted(1 / wall) ** e for wall, e in powers), start=ONE)
            for numerator, powers in few_summands(observable.normal_form())
        )

    def _restricted(self, function: NormalForm) -> NormalForm:
        function = function.over(join(function.ring, ring_on(frozenset(self._applied))))
        result, denominator = function.parts()
        reciprocals = [(NormalForm.of(v), wall) for v, wall in self._walls.items()]
        for reciprocal, factor in (*reciprocals, (ONE, self._space.boost.normal_form() * 2)):
            while (
                denominator.rational() is None
                and (quotient := denominator / factor).denominator.is_one()
            ):
                result, denominator = result * reciprocal, quotient
        return self._restriction[0](result / denominator)
