"""
The model of a Hamiltonian that a user typed.

:func:`typed_space` reads a :class:`Definition` into normal forms, and uses them as the key of the
phase space, so that equal systems share one space. A new :class:`TypedModel` finds the chart and
the generators D and K; see "Finding the boost" in ``doc/methods.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, cast

from .._algebra.forms.domain import REAL
from .._algebra.forms.grading import Grading
from .._algebra.forms.normal_form import ONE, NormalForm, total
from .._algebra.forms.poisson import VariablePair
from .._algebra.forms.symbols import Variable
from .._algebra.fractions.walls import NO_WALLS, WallVariables
from .._algebra.kernel.held import held
from .._algebra.text.parameter_values import ParameterValues
from .._algebra.text.reading import PoleError, Reader
from .._algebra.text.typed_parts import TypedParts
from .._observables.nodes import Expanded, Formula, Observable
from .._observables.sizes import Sizes
from .._runtime.deadlines import checked
from .._spaces.core.atlas import Atlas
from .._spaces.core.model import Model, Weights
from .._spaces.core.phase_space import PhaseSpace, unique_space
from .definition import Definition
from .diagnosis import Failure, not_conformal
from .recognition import ConformalSystem, conformal_system
from .spelling import Spelling
from .typed_forces import TypedForces
from .typed_integrals import TypedIntegrals
from .typed_ring import TypedRing

#: If the product of K and H has more pairs of terms than this, I is printed as 4 K H - D^2 without
#: trying whether its normal form is shorter. Curvilinear charts always try.
_CASIMIR_TERM_PAIRS = 25
#: With up to two angles, a common denominator of at most this many terms is faster to compute with
#: than partial fractions.
_SHORT_DENOMINATOR = 100

#: The functions that build a catalog model from its couplings, by the title of the model. Only the
#: models that gain integrals at special values of a coupling are listed.
BUILDERS: dict[str, Callable[..., Definition]] = {}


def _normal_forms(
    definition: Definition,
) -> tuple[NormalForm, dict[VariablePair, NormalForm], NormalForm | None]:
    """Return the Hamiltonian, the brackets, and the boost if it is given."""
    coordinates, momenta = definition.conformal_variables
    walls = WallVariables(
        frozenset(coordinates), frozenset([*momenta, *definition.internal_variables])
    )
    read = partial(Reader(momenta=momenta, walls=walls), positive=definition.positive)
    hamiltonian = read(definition.hamiltonian)
    given: dict[VariablePair, NormalForm] = {}
    for a, b, expression in definition.brackets:
        pair, value = _bracket_entry(a, b, read(expression))
        if given.setdefault(pair, value) != value or (a == b and value):
            raise ValueError(f"the bracket of {a.name} and {b.name} is not antisymmetric")
    table = dict(
        _bracket_entry(p, x, ONE)
        for p, x in zip(definition.momenta, definition.coordinates, strict=True)
    )
    table.update(given)
    return hamiltonian, table, None if definition.boost is None else read(definition.boost)


def failure_of(definition: Definition) -> Failure | None:
    """Return the reason why a Hamiltonian is not found to be conformal, or ``None`` if it is."""
    found = conformal_system(definition, *_normal_forms(definition))
    return found if isinstance(found, Failure) else None


def typed_space(definition: Definition) -> PhaseSpace:
    """Return the phase space of a definition, shared by all that give the same answers."""
    hamiltonian, table, boost = _normal_forms(definition)
    if boost is not None and definition.name is None:
        with suppress(ValueError):  # giving the K that is found anyway makes no new system
            space = typed_space(replace(definition, boost=None))
            if space.boost.normal_form() == space.chart.in_domain(boost):
                return space
    key = (
        None if boost is None else boost.key(),
        definition.is_spherical,
        hamiltonian.key(),
        definition.coordinates,
        definition.momenta,
        definition.internal_variables,
        definition.parameters,
        frozenset((pair, value.key()) for pair, value in table.items() if value),
        definition.name,
    )
    return unique_space(
        key,
        lambda: TypedModel(definition, hamiltonian, table, boost),
        lambda model: cast(TypedModel, model).spelling.fits(definition),
    )


def _rebuilt_space(definition: Definition) -> PhaseSpace:
    """
    Return the phase space of a definition whose parameters were given values. A model in
    ``BUILDERS`` is built afresh, since it may have more integrals at those values.
    """
    build = BUILDERS.get((definition.name or "").partition(" with ")[0])
    if build and definition.couplings:
        with suppress(ValueError):
            built = build(**dict(definition.couplings))
            return typed_space(built.with_positive(definition.positive))
    return typed_space(definition)


def _bracket_entry(a: Variable, b: Variable, value: NormalForm) -> tuple[VariablePair, NormalForm]:
    """Return the entry {a, b} = value of a table of brackets, with the pair in standard order."""
    return ((a, b), value) if a.key <= b.key else ((b, a), -value)


def _has_short_denominator(function: NormalForm) -> bool:
    """
    Return whether the common denominator of a function has few terms.

    The cheap bound on its size is far too high for sines and cosines, so the denominator is
    computed unless that bound is very large.
    """
    return (
        function.denominator_size() <= _SHORT_DENOMINATOR**2
        and len(function.combined().denominator) <= _SHORT_DENOMINATOR
    )


class TypedModel(Model):
    """A system given by a typed Hamiltonian. Observables are expanded in the user's variables."""

    def __init__(
        self,
        definition: Definition,
        hamiltonian: NormalForm,
        brackets: dict[VariablePair, NormalForm],
        boost: NormalForm | None,
    ) -> None:
        self._typed = definition
        printed = {"hamiltonian": hamiltonian, **({} if boost is None else {"boost": boost})}
        if definition.is_spherical:
            (r, *_), (p_r, *_) = definition.conformal_variables
            brackets = {**brackets, (p_r, r): ONE}
            hamiltonian = (NormalForm.of(p_r) ** 2 + hamiltonian / NormalForm.of(r) ** 2) / 2
        if isinstance(found := conformal_system(definition, hamiltonian, brackets, boost), Failure):
            raise ValueError(not_conformal(found, is_given=boost is not None))
        self._system = found
        chart, *generators = self._system
        chart.typed = TypedParts(definition.hamiltonian, chart.domain, definition.positive)
        self.spelling, walls = Spelling(definition, chart, printed), chart.wall_variables
        if chart.angular_coordinates and walls.are_few and _has_short_denominator(hamiltonian):
            self._system = ConformalSystem(chart, *(f.combined() for f in generators))
            walls = NO_WALLS
        self.space = PhaseSpace(self, chart, Atlas(chart, definition.is_spherical), Sizes(), walls)
        self.integrals = TypedIntegrals(self.space, definition)
        self.forces = TypedForces(self.space)
        self.angular_ring = TypedRing(self.space)

    def generators(self, space: PhaseSpace) -> dict[str, Observable]:
        chart, H, D, K = self._system
        r = chart.domain.sqrt(K * 2)
        functions = {"H": H, "D": D, "K": K, "I": K * H * 4 - D**2, "r": r, "p_r": D / r}
        nodes: dict[str, Observable] = {name: Expanded(space, f) for name, f in functions.items()}

        @cache
        def casimir() -> Any:
            boost = self._formula("K") if "K" in typed else chart.write(K)
            product = 4 * boost * self._formula("H") - chart.write(D) ** 2
            if len(K) * len(H) > _CASIMIR_TERM_PAIRS and chart.kind != "curvilinear":
                return held(product)
            written = chart.write(functions["I"])
            return held(product if 2 * len(str(product)) < len(str(written)) else written)

        typed = "H" + "K" * (self._typed.boost is not None) + "I" * self._typed.is_spherical
        formulas: dict[str, Formula] = {"I": casimir}
        formulas.update((name, partial(self._formula, name)) for name in typed)
        return {name: node.presented(formula=formulas.get(name)) for name, node in nodes.items()}

    def _formula(self, name: str) -> Any:
        """Return the formula of H, K or I that follows from the definition as it was typed."""
        definition = self.spelling.definition
        if name == "H" and definition.is_spherical:
            (r, *_), (p_r, *_) = definition.conformal_variables
            return p_r.symbol**2 / 2 + definition.hamiltonian / (2 * r.symbol**2)
        return definition.boost if name == "K" else definition.hamiltonian

    @property
    def name(self) -> str | None:
        return self._typed.name

    @property
    def literal_formulas(self) -> Hashable:
        return self.spelling.literal

    @property
    def misread_parameters(self) -> Collection[Variable]:
        return self.spelling.misread_parameters

    @cached_property
    def is_separated(self) -> bool:
        chart, _, dilatation, boost = self._system
        scaling = total(NormalForm.of(p) * NormalForm.of(x) for x, p in chart.scaled_pairs)
        return dilatation == scaling and all(
            chart.structure.bracket(generator, f) == chart.canonical_structure.bracket(generator, f)
            for generator in (dilatation, boost)
            for f in map(NormalForm.of, chart.variables)
        )

    @cached_property
    def weights(self) -> Weights:
        """
        The weights in which momenta and internal variables count 1, and I should count 2.

        If the highest power of a parameter g in I is c g^e, where c has weight w, then g gets the
        weight (2 - w)/e, rounded down, and at least 1.
        """
        space = self.space
        weights = {
            **space.atlas.order_grading.weights,
            **dict.fromkeys(space.chart.internal_variables, 1),
        }
        known, casimir = Grading(dict(weights)), space.casimir.normal_form()
        for parameter in checked(space.parameters):
            monomial, coefficient = max(
                casimir.collect(parameter.__eq__) or [(ONE, ONE)],
                key=lambda pair: pair[0].numerator.total_degree(),
            )
            exponent = int(monomial.numerator.total_degree())
            weights[parameter] = (
                max((2 - int(known.degree(coefficient))) // exponent, 1) if exponent else 1
            )
        return Weights(Grading(weights))

    def defining_functions(self) -> list[NormalForm]:
        space = self.space
        generators = (space.hamiltonian, space.casimir, space.radius)
        return [*(f.normal_form() for f in generators), *space.structure.table.values()]

    def simple_angular_functions(self) -> list[Observable]:
        return list(self.angular_ring.meanings.values())[:2] if self.is_separated else []

    def specialized(self, values: ParameterValues) -> PhaseSpace:
        """
        Return the space in which some parameters are replaced by expressions.

        The values go into the typed formulas. Those may have a pole that the function lacks, as
        a*(1 + b/a) has at a = 0; the values then go into the normal forms.
        """
        try:
            return _rebuilt_space(self.spelling.definition.specialized(values))
        except PoleError:
            for formula in self.spelling.literal:
                if not all(map(REAL.is_real, values.images.values())):
                    raise ValueError(
                        f"{formula} divides by zero at {values}, and holds only for real values "
                        "when it is reduced; build the system with those values"
                    ) from None
        return self._in_lowest_terms(values)

    def continued(self, values: ParameterValues) -> PhaseSpace:
        return self._in_lowest_terms(values) if self.spelling.literal else self.specialized(values)

    def _in_lowest_terms(self, values: ParameterValues) -> PhaseSpace:
        return _rebuilt_space(self.spelling.definition.specialized_in_lowest_terms(values))

    def encode(self) -> dict[str, Any]:
        """
        Return the plain data of the definition.

        A boost K that was derived in a curvilinear chart is stored too, so that a change in the way
        of finding K cannot change a stored system.
        """
        definition, (chart, *_, boost) = self.spelling.definition, self._system
        if chart.kind == "curvilinear" and definition.boost is None:
            definition = replace(definition, boost=chart.write(boost))
        return definition.encode()
