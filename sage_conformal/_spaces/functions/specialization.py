"""
Substitution of values for parameters, as a map from one phase space to another.

Functions, radial potentials and the coefficients of operators all pass through a
:class:`Specialization`, so the same rules and the same errors apply to all of them. The graph of an
observable is rebuilt node by node in the target space. A node keeps its recorded facts only where
they are sure to survive; see "Recorded facts" in ``doc/proofs.md``.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from ..._algebra.forms.elementary import PI
from ..._algebra.forms.normal_form import NormalForm
from ..._algebra.forms.symbols import Unknown, Variable, by_name
from ..._algebra.text.parameter_values import ParameterValues
from ..._algebra.values.removable_poles import regular_value
from ..._observables.decisions import has_own_root, is_zero
from ..._observables.facts import FAMILIES
from ..._observables.interpreter import Interpreter
from ..._observables.nodes import Expanded, Observable, Operation, Power, Primitive
from ..core.notation import added_variables
from ..core.phase_space import PhaseSpace
from .assumptions import UnsafeValues
from .radial_potential import RadialPotential, at_radius, radius_domain


class Specialization(Interpreter):
    """
    The map that the ``given`` values of parameters define on the functions of a ``space``.

    By default the ``target`` is the space of the system with those values. A caller passes it in
    order to move functions to another spelling of the same system.
    """

    def __init__(
        self, space: PhaseSpace, given: ParameterValues, target: PhaseSpace | None = None
    ) -> None:
        super().__init__()
        self._space, self.given = space, given
        self._unsafe = UnsafeValues.about(given.images, space.domain, given.undeclared)
        self._unsafe.check_declarations(space.domain)
        self.target = target = target or self._specialized_space()
        # A coordinate that was renamed to avoid a parameter may regain its name in the target.
        old, new = (s.chart.coordinates + s.chart.momenta for s in (space, target))
        renamed = {a: NormalForm.of(b) for a, b in zip(old, new, strict=True) if a != b}
        self._substitute = given.substitution(target.domain, renamed)
        #: The nodes that contain a root other than sqrt(-I). Their recorded facts may depend on the
        #: sign of the root, and so are not carried over.
        self._nodes_with_roots: set[Observable] = set()
        self._families = {family: family for family in FAMILIES}

    def _specialized_space(self) -> PhaseSpace:
        space = self._space
        own = self.given.without(space.new_parameters_among(frozenset(self.given.images)))
        try:
            return space.model.specialized(own) if own else space
        except ZeroDivisionError:
            raise ValueError(f"the system is singular at {self.given}") from None

    @cached_property
    def _misread(self) -> frozenset[Variable]:
        """
        The variables at whose given values the typed Hamiltonian may differ from its normal form. A
        function that contains one of them is refused.
        """
        unsafe = self._unsafe.variables
        if unsafe and not self._space.model.specializes_exactly and not self._keeps("H"):
            return unsafe
        return frozenset()

    @cached_property
    def kept_generators(self) -> list[str]:
        """
        The names of the generators that are mapped to the same generators of the target: all of H,
        D, K, I, r and p_r if K is, and otherwise H alone.
        """
        return list(self._space.generators) if self._keeps("K") else ["H"]

    @cached_property
    def _keeps_facts(self) -> bool:
        """Whether the recorded facts of a node without roots hold for its image."""
        space = self._space
        if "K" not in self.kept_generators or space.model.specializes_exactly:
            return "K" in self.kept_generators
        roots = {root for f in space.rooted_functions for root in f.roots()}
        # The formula that is given for an unknown function may be complex.
        has_definitions = any(isinstance(key, Unknown) for key in self.given.expressions)
        return (
            not self._misread
            and roots <= {*space.radius.normal_form().roots()}
            and (not has_definitions or self._keeps("H"))
        )

    def _keeps(self, name: str) -> bool:
        """Return whether the values, put into a generator, give that generator of the target."""
        try:
            image = self._substitute(self._space.generators[name].normal_form())
            return is_zero(self.target.generators[name] - image)
        except (ZeroDivisionError, ValueError):
            return False

    def potential(self, potential: RadialPotential) -> RadialPotential:
        """
        Return the image of a radial potential.

        Afterwards this map takes the Hamiltonian H' of the potential to that of the image. Unless
        the potential contains roots, it also carries over the facts that name H'.
        """
        if "K" not in self.kept_generators:
            raise ValueError(
                f"at {self.given} the system has another radius; set that in the spherical "
                "system, and add the potential again"
            )
        space = self._space
        for part in (at_radius(space, potential.function), Expanded(space, potential.curvature)):
            self(part)  # raises an error if the values are not allowed in this part
        image = potential.mapped(self.target, self.given.substitution(radius_domain(self.target)))
        self.values[potential.hamiltonian] = image.hamiltonian
        if not (potential.function.roots() or potential.curvature.roots()):
            self._families[potential.family] = image.family
        return image

    def function(self, function: NormalForm) -> NormalForm:
        """Return the image of a normal form, or raise ``ZeroDivisionError`` at a pole."""
        if self._unsafe.variables:
            self._unsafe.check(Expanded(self._space, function))
        return self._image(function)

    def _image(self, function: NormalForm) -> NormalForm:
        for variable in self._misread and self._misread & function.variables():
            raise self._unsafe.refusal(variable)
        image = regular_value(function, self._substitute)
        if PI in (used := image.variables()):
            raise ValueError(f"at {self.given} the function has pi outside a sine or cosine")
        for variable in self.target.new_parameters_among(frozenset(used)):
            if variable.name in by_name(added_variables(self.target)):
                raise ValueError(f"{variable.name} is a spherical coordinate, and no parameter")
        return image

    def __call__(self, root: Observable) -> Observable:
        for name in self.kept_generators:
            self.values[self._space.generators[name]] = self.target.generators[name]
        if root not in self.values:
            self._unsafe.check(root)
        try:
            return super().__call__(root)
        except ZeroDivisionError:
            if isinstance(root, Expanded):
                raise ValueError(
                    f"the function is singular at {self.given}: a denominator vanishes"
                ) from None
        return self(root.expanded())  # the zero of a denominator may cancel

    def visit(self, node: Observable) -> Observable:
        operands = [self.values[operand] for operand in node.operands]
        if isinstance(node, Primitive):
            return self.target.model.primitive(node.identity)
        if isinstance(node, Power) and node.exponent < 0 and is_zero(operands[0]):
            raise ZeroDivisionError
        if isinstance(node, Operation):
            image = node.build(operands, node.options()).presented(node.label)
        else:
            assert isinstance(node, Expanded)
            image = Expanded(self.target, self._image(node.expansion)).presented(node.label)
        if has_own_root(node) or not self._nodes_with_roots.isdisjoint(node.operands):
            self._nodes_with_roots.add(node)
        elif self._keeps_facts:
            return image.with_facts(self._carried(node.commutes), self._carried(node.belongs))
        return image

    def _carried(self, families: Iterable[str]) -> list[str]:
        return [self._families[family] for family in families if family in self._families]
