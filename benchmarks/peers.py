"""The same jobs by hand, in Cartesian coordinates, without this package."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

from jobs import descend
from sage.all import QQ, SR, ZZ, PolynomialRing, clebsch_gordan, lie_algebras


def quartic_integral_of_type_d(
    variables: Sequence[Any], derivative: Callable[[Any, Any], Any], simplify: Callable[[Any], Any]
) -> bool:
    """Apply Delta_2 to the polynomial sum x_i^2 x_j^2, and check that it commutes with I."""
    n = len(variables) // 2
    x, p, g = variables[:n], variables[n:-1], variables[-1]
    pairs = list(zip(x, p, strict=True))
    potential = sum(g**2 / (a + sign * b) ** 2 for a, b in combinations(x, 2) for sign in (1, -1))
    casimir = sum(a**2 for a in x) * (sum(b**2 for b in p) + 2 * potential)
    casimir -= sum(a * b for a, b in pairs) ** 2
    field = [(a, simplify(derivative(casimir, b))) for a, b in pairs]
    field += [(b, simplify(-derivative(casimir, a))) for a, b in pairs]

    def flow(f: Any) -> Any:
        return simplify(sum(rate * derivative(f, variable) for variable, rate in field))

    integral = sum(a**2 * b**2 for a, b in combinations(x, 2))
    for m in (1, 2):
        integral = simplify(flow(flow(integral)) + 16 * m**2 * casimir * integral)
    return bool(flow(integral) == 0)


def names(rank: int) -> list[str]:
    return [f"{letter}{i}" for letter in "xp" for i in range(rank)] + ["g"]


def fraction_field(rank: int) -> bool:
    variables = PolynomialRing(QQ, names(rank)).fraction_field().gens()
    return quartic_integral_of_type_d(variables, lambda f, v: f.derivative(v), lambda f: f)


def symbolic_ring(rank: int) -> bool:
    variables = [SR.symbol(name) for name in names(rank)]
    return quartic_integral_of_type_d(
        variables, lambda f, v: f.derivative(v), lambda f: f.normalize()
    )


def sympy_expressions(rank: int) -> bool:
    import sympy

    return quartic_integral_of_type_d(sympy.symbols(names(rank)), sympy.diff, sympy.cancel)


def verma_ladder(spin: int) -> str:
    algebra = lie_algebras.so(QQ, ZZ(3))
    (weight,) = algebra.cartan_type().root_system().weight_lattice().fundamental_weights()
    e, f = map(algebra.pbw_basis(), (algebra.e(1), algebra.f(1)))
    descend(algebra.verma_module(2 * spin * weight).highest_weight_vector(), e, f, spin)
    return ""


def sage_coupling(spin: int) -> str:
    assert clebsch_gordan(*map(ZZ, (spin, spin, spin, 1, 1, 2)))
    return ""


def gap_classes(name: str) -> str:
    """Find the conjugacy classes with their sizes, in the action on the roots."""
    from sage.all import RootSystem, libgap

    lattice = RootSystem(name).root_lattice()
    label = {root: i for i, root in enumerate(lattice.roots(), 1)}
    images = ([label[root.simple_reflection(i)] for root in label] for i in lattice.index_set())
    classes = libgap.Group([libgap.PermList(image) for image in images]).ConjugacyClasses()
    return f"{sum(int(conjugates.Size()) for conjugates in classes):,} elements"
