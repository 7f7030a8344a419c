"""Random radial potentials on random spheres, against brackets by differences at 2,000 bits."""

import precise
import pytest
from random_systems import (
    MANY,
    Twin,
    apply,
    calogero,
    cartesian,
    curvilinear,
    on_a_circle,
    twisted,
    with_spin,
)
from sage.all import QQ, SR, dumps, loads

r = SR.symbol("r")
#: Points for a claim about all of them.
FEW = 3


@pytest.fixture(params=[calogero, cartesian, on_a_circle, twisted, with_spin, curvilinear])
def case(request, random):
    return request.param(random)


def draw_constant(case):
    return SR(case.random.choice([1, QQ(2) / 3, -2, *case.M.parameters()]))


def draw_system(case, has_closed_orbits=True):
    """Return a radial system, and H' = (1 + kappa r^2)(H + kappa D^2/2) + V(r) at a point."""
    S, strength = case.M.spherical(), draw_constant(case)
    kappa = case.random.choice([SR(0), draw_constant(case)])
    if not has_closed_orbits:
        V = strength * r**4 + case.random.choice([0, 1 / r, r**2])
        system = S.radial_potential(V, kappa)
    elif case.random.random() < 0.5:
        V, system = strength**2 * r**2 / 2, S.oscillator(strength, kappa)
    else:
        V, system = -strength / r, S.coulomb(strength, kappa)
    D, K = (case.shown(F).value for F in (case.M.dilatation(), case.M.boost()))
    curvature, potential = precise.compiled(kappa), precise.compiled(V)

    def hamiltonian(point):
        k, square = curvature(point), 2 * K(point)
        kinetic = (1 + k * square) * (case.H.value(point) + k * D(point) ** 2 / 2)
        return kinetic + potential(point | {"r": precise.root(square)})

    return system, hamiltonian


def formula(case, element):
    expression = element.expression()
    return Twin(element, case.compiled(expression), str(expression)[:200])


def draw_multiplet(case):
    known = [
        case.M.hamiltonian(),
        *case.M.find_integrals(QQ(1) / 2, 1),
        *case.M.find_integrals(1, 2),
    ]
    return case.M.spherical().multiplet(case.random.choice(known))


def test_the_hamiltonian(case, random):
    system, hamiltonian = draw_system(case, random.random() < 0.5)
    H = system.hamiltonian()
    # It prints by a formula of its own, which arithmetic drops.
    for route in (H, loads(dumps(H)), (H + 1) - 1):
        shown = formula(case, route).value
        assert case.vanishes(lambda at, shown=shown: shown(at) - hamiltonian(at), FEW), system


def test_what_a_multiplet_gives_is_conserved(case, random):
    (system, hamiltonian), f = draw_system(case), draw_multiplet(case)
    rotated = system.rotated_integrals(f, random.choice(f.projections()))
    for J in (system.radial_integral(f), random.choice(rotated)):
        shown = formula(case, J)
        rate = precise.bracket(hamiltonian, shown.value, case.table)
        assert case.vanishes(rate, FEW), f"{shown.text} in {system}"


def test_conservation_is_decided(case, random):
    """An integral keeps no fact in another potential, nor in a product with another function."""
    (first, _), f = draw_system(case), draw_multiplet(case)
    system, hamiltonian = draw_system(case, random.random() < 0.7)
    own = (
        system.radial_integral(f)
        if system._hamiltonian.potential.has_closed_orbits
        else system.one()
    )
    J, other, casimir = (
        formula(case, system(F)) for F in (own, first.radial_integral(f), case.M.casimir())
    )
    factor = case.draw(0)
    for F in (other, apply("product", J, casimir), apply("sum", J, other), apply("sum", J, factor)):
        rate, claim = (
            precise.bracket(hamiltonian, F.value, case.table),
            system.is_integral(F.element),
        )
        assert case.vanishes(rate, FEW if claim else MANY) == claim, f"{F.text} in {system}"
