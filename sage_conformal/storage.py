r"""
The reader of what ``save`` and ``dumps`` write.

Every object of this package pickles as one call to :func:`restore`, on plain data:
dictionaries, lists, strings and numbers. See "The stored form" in ``doc/storage.md``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import numpy
from sage.categories.tensor import tensor
from sage.rings.rational_field import QQ

from . import _migration
from ._algebra.forms.symbols import Variable
from ._algebra.kernel.names import restore_latex_names
from ._algebra.text.encoding import (
    decode_expression,
    decode_function,
    decode_polynomial,
    decode_variables,
)
from ._calogero.calogero_model import calogero_space
from ._classification.algebras.ideals import KnownBasis
from ._classification.algebras.monomial_values import Polynomial
from ._classification.algebras.presentation import Presentation
from ._classification.algebras.relations import Relations
from ._classification.algebras.stops import decode_stops
from ._hamiltonians.choice import classical_hamiltonian, quantum_hamiltonian
from ._hamiltonians.radial import RadialHamiltonian
from ._multiplets.coefficients import AngularCoefficients
from ._observables.node_table import decode_normal_form, decode_observables
from ._quantum.algebras.presentations import OperatorPresentation
from ._quantum.questions.recipes import decode_recipes
from ._quantum.questions.specialization import quantised_space
from ._reflection.group import group
from ._runtime.interrupts import shielded
from ._runtime.main_thread import in_main_thread
from ._spaces.functions.radial_potential import RadialPotential
from ._stored import check_format, registered_reader
from ._surveys.records import with_objects
from ._surveys.table import Survey
from ._typed.definition import Definition
from ._typed.typed_model import typed_space
from .mechanics._numerical import decode_argument
from .mechanics._system_ring import system_with
from .mechanics.bound import BoundCertificate
from .mechanics.integrals import Integrals
from .mechanics.multiplet import Multiplet
from .mechanics.named_integrals import NamedIntegrals
from .mechanics.rank import Rank, RankCertificate
from .mechanics.relation_ideal import RelationIdeal
from .mechanics.special_parameters import SpecialCase, SpecialParameters
from .mechanics.symmetry_algebra import SymmetryAlgebra
from .mechanics.trajectory import Trajectory
from .quantum import Charges, Intertwiners, OperatorAlgebra, QuantumMultiplet
from .so3.spin_module import SpinModule
from .so3.tensor_product import Embedding

__all__ = ["restore"]

Data = Mapping[str, Any]


_migration.keep_class_names()


def __dir__() -> list[str]:
    return __all__


@registered_reader
@shielded
def restore(data: Data) -> Any:
    r"""
    Rebuild an object from its stored form.

    EXAMPLES::

        sage: from sage_conformal import models, storage
        sage: M = models.calogero("E8")
        sage: loads(dumps(M)) is M
        True
        sage: storage.restore({"format": 99})
        Traceback (most recent call last):
        ...
        ValueError: this was stored in format 99 by a newer sage_conformal, and this
        version reads formats up to 3; upgrade sage_conformal to open it
    """
    check_format(data.get("format"))
    try:
        return in_main_thread(partial(_restore_by_kind, data))
    except (KeyError, IndexError) as error:
        raise ValueError(f"the stored data is damaged: {error!r}") from error


def _restore_by_kind(data: Data) -> Any:
    restore_latex_names(data.get("latex", {}))
    return _READERS[data["kind"]](data)


def _restore_system(data: Data) -> Any:
    if "calogero" in data:
        factors = tuple((letter, n) for letter, n in data["calogero"])
        couplings = [decode_normal_form(coupling) for coupling in data["couplings"]]
        space = calogero_space(group(factors, data["center_of_mass"]), couplings)
    else:
        space = typed_space(Definition.decode(data))
    new_parameters = decode_variables(data, "new_parameters")
    if data["part"] == "radial":
        return system_with(RadialHamiltonian(RadialPotential.decode(space, data)), new_parameters)
    return system_with(classical_hamiltonian(space, data["part"]), new_parameters)


def _restore_elements(data: Data) -> list[Any]:
    """Return the stored functions. Facts that format 1 may have recorded wrongly are dropped."""
    if not data["roots"]:
        return []
    system = _restore_system(data["system"])
    space = system._space
    is_trusted = not _is_format_1(data) or _migration.has_sound_facts(space)
    checker = None if is_trusted else space.reader
    observables = decode_observables(space, data, space.model.primitive, checker)
    return list(map(system._element if is_trusted else system._fitting, observables))


def _is_format_1(data: Data) -> bool:
    return bool(data["format"] == 1)


def _restore_multiplet(data: Data) -> Any:
    components = _restore_elements(data)
    multiplet = Multiplet(
        components[0].parent().spherical(),
        AngularCoefficients([f._observable for f in components], decode_function(data["scale"])),
    )
    return _migration.checked_multiplet(multiplet) if _is_format_1(data) else multiplet


def _restore_rank_certificate(data: Data) -> RankCertificate:
    return RankCertificate(dict(data["point"]), data["prime"], data["rank"])


def _restore_integrals(data: Data) -> Integrals:
    certificate = (stored := data["certificate"]) and _READERS[stored["kind"]](stored)
    origins = [(kind, recipe) for kind, recipe in data["origins"]]
    found = Integrals(
        _restore_elements(data),
        data["statement"],
        data["is_complete"],
        certificate,
        origins,
        data.get("upper_bound"),
    )
    return _migration.checked_integrals(found) if _is_format_1(data) else found


def _restore_bound_certificate(data: Data) -> BoundCertificate:
    numbers = {key: data[key] for key in ("order", "count", "upper_bound", "prime", "degree")}
    spin, points = QQ((data["doubled_spin"], 2)), list(map(dict, data["points"]))
    return BoundCertificate(_restore_system(data["system"]), spin, points=points, **numbers)


def _restore_named_integrals(data: Data) -> NamedIntegrals:
    named = {name: _restore_by_kind({**data, **element}) for name, element in data["elements"]}
    return NamedIntegrals(named, data["order"], data["statement"], data["is_complete"])


def _restore_special_parameters(data: Data) -> SpecialParameters:
    def equations(stored: Any) -> list[Any]:
        return list(map(decode_function, stored))

    cases = [
        SpecialCase(
            equations(case["equations"]),
            {Variable(name).symbol: decode_expression(tree) for name, tree in case["values"]},
            _restore_integrals({"format": data["format"], **case["integrals"]}),
        )
        for case in data["cases"]
    ]
    candidates = list(map(equations, data["candidates"]))
    system = _restore_system(data["system"])
    return SpecialParameters(system, cases, candidates, data["statement"], data["is_complete"])


def _restore_rank(data: Data) -> Rank:
    is_checked = data.get("is_checked", False)
    return Rank(_restore_rank_certificate(data["certificate"]), data["is_proved"], is_checked)


def _restore_relations(data: Data) -> Relations:
    polynomials = [decode_polynomial(terms) for terms in data["polynomials"]]
    basis = data.get("basis")
    return Relations(
        list(data["weights"]),
        data["generator_count"],
        polynomials,
        data["weight_bound"],
        data.get("is_checked", True),
        basis and KnownBasis(basis["orders"], list(map(decode_polynomial, basis["further"]))),
        decode_stops(data.get("stops", ())),
    )


def _restore_ideal(data: Data) -> RelationIdeal:
    relations = _restore_relations(data)
    return RelationIdeal(
        data["names"], _migration.checked_relations(relations) if _is_format_1(data) else relations
    )


def _restore_algebra(data: Data) -> SymmetryAlgebra:
    table = {(i, j): decode_polynomial(terms) for i, j, terms in data["table"]}
    names, relations = data["relations"]["names"], _restore_relations(data["relations"])
    system, generators = (
        _restore_system(data["system"]),
        [f._observable for f in _restore_elements(data)],
    )
    change = data.get("change") and list(map(decode_polynomial, data["change"]))
    stored = Presentation(
        names,
        generators,
        table,
        relations,
        data["scope"],
        change,
        decode_stops(data.get("stops", ())),
    )
    return SymmetryAlgebra(
        system, _migration.checked_algebra(system, stored) if _is_format_1(data) else stored
    )


def _restore_quantum_system(data: Data) -> Any:
    classical = _restore_system(data["classical"])
    space = quantised_space(classical._space, decode_normal_form(data["hbar"]))
    return system_with(quantum_hamiltonian(space, data["classical"]["part"]))


def _restore_operators(data: Data) -> list[Any]:
    if data["system"] is None:
        return []
    system = _restore_quantum_system(data["system"])
    pairs = zip(decode_recipes(system._space, data), data["labels"], strict=True)
    return [system._element(node, label and tuple(label)) for node, label in pairs]


def _restore_quantum_multiplet(data: Data) -> QuantumMultiplet:
    system = _restore_quantum_system(data["system"])
    return QuantumMultiplet(system, *decode_recipes(system._space, data))


def _restore_charges(data: Data) -> Charges:
    origins = [(kind, recipe) for kind, recipe in data["origins"]]
    return Charges(_restore_operators(data), data["statement"], data["is_complete"], None, origins)


def _restore_operator_algebra(data: Data) -> OperatorAlgebra:
    system = _restore_quantum_system(data["system"])

    def polynomial(terms: Any) -> Polynomial:
        return {row: system._space.signed(c) for row, c in decode_polynomial(terms).items()}

    polynomials = list(map(polynomial, data["polynomials"]))
    stored = OperatorPresentation(
        data["names"],
        decode_recipes(system._space, data),
        {(i, j): polynomial(terms) for i, j, terms in data["table"]},
        Relations(
            data["weights"],
            len(data["names"]),
            polynomials,
            data["weight_bound"],
            stops=decode_stops(data.get("relation_stops", ())),
        ),
        data["scope"],
        stops=decode_stops(data.get("stops", ())),
        is_symmetric=data["is_symmetric"],
    )
    return OperatorAlgebra(system, stored)


def _restore_spin_module(data: Data) -> SpinModule:
    return SpinModule(Fraction(data["degree"], 2))


def _restore_tensor_product(data: Data) -> Any:
    return tensor([SpinModule(Fraction(two_s, 2)) for two_s in data["degrees"]])


def _restore_spin_vector(data: Data) -> Any:
    module = _READERS[data["module"]["kind"]](data["module"])
    return module.sum_of_terms((module._index(row), QQ((p, q))) for row, p, q in data["terms"])


#: The function that rebuilds each kind of stored object, by the value of the key ``"kind"``.
_READERS: dict[str, Callable[[Data], Any]] = {
    "system": _restore_system,
    "element": lambda data: _restore_elements(data)[0],
    "multiplet": _restore_multiplet,
    "certificate": _restore_rank_certificate,
    "bound": _restore_bound_certificate,
    "named integrals": _restore_named_integrals,
    "special parameters": _restore_special_parameters,
    "rank": _restore_rank,
    "integrals": _restore_integrals,
    "relations": _restore_ideal,
    "algebra": _restore_algebra,
    "trajectory": lambda data: Trajectory(
        _restore_system(data["system"]),
        numpy.array(data["times"]),
        numpy.array(data["states"]),
        data["parameters"],
    ),
    "numerical": lambda data: _restore_elements(data)[0].numerical(
        **{name: decode_argument(value) for name, value in data["parameters"].items()}
    ),
    "survey": lambda data: Survey(map(with_objects, data["records"])),
    "quantum system": _restore_quantum_system,
    "operator": lambda data: _restore_operators(data)[0],
    "quantum multiplet": _restore_quantum_multiplet,
    "charges": _restore_charges,
    "intertwiners": lambda data: Intertwiners(
        {name: _restore_operators(stored) for name, stored in data["lists"]}, data["statement"]
    ),
    "operator algebra": _restore_operator_algebra,
    "spin module": _restore_spin_module,
    "tensor product": _restore_tensor_product,
    "spin vector": _restore_spin_vector,
    "embedding": lambda data: Embedding(_restore_tensor_product(data["module"]), data["path"]),
}
