"""The jobs on systems that are typed as a user would, and on Cartesian functions of the catalog."""

from collections.abc import Callable
from itertools import combinations
from time import perf_counter
from typing import Any

import scipy.integrate  # noqa: F401  (or the first trajectory would pay for it)
from jobs import relation_of_the_paper
from sage.all import SR, I, matrix, sin

from sage_conformal import ConformalMechanics, SphericalMechanics, models

g = SR.symbol("g")


def variables(number: int) -> list[list[Any]]:
    return [[SR.symbol(f"{letter}{i + 1}") for i in range(number)] for letter in "xp"]


def formulas(number: int, wall: Callable[[Any], Any] = SR, first_mass: Any = 1) -> tuple[Any, Any]:
    """Return the paper's Hamiltonian and its cubic integral."""
    x, p = variables(number)
    forces = {(i, j): g**2 / wall(x[i] - x[j]) ** 2 for i, j in combinations(range(number), 2)}
    kinetic = p[0] ** 2 / first_mass + sum(momentum**2 for momentum in p[1:])
    cubic = sum(a**3 for a in p) + 3 * sum((p[i] + p[j]) * V for (i, j), V in forces.items())
    return kinetic / 2 + sum(forces.values()), cubic


def particles(number: int, first_mass: Any = 1) -> tuple[ConformalMechanics, Any]:
    hamiltonian, integral = formulas(number, first_mass=first_mass)
    return ConformalMechanics(hamiltonian, *variables(number)), integral


def cubic(number: int) -> str:
    M, integral = particles(number)
    assert M.is_integral(integral)
    return ""


def cubic_with_a_mass(number: int) -> str:
    M, integral = particles(number, SR.symbol("m"))
    assert not M.is_integral(integral)
    return ""


def sextic(number: int) -> str:
    M, integral = particles(number)
    S = M.spherical()
    J = S.multiplet(integral).sum_of_squares().expand()
    assert S.hamiltonian().expand().bracket(J) == 0
    return f"{len(J._observable.expansion):,} terms"


def typed_relation() -> str:
    """Four particles, in the paper's coordinates relative to their centre of mass."""
    x, p = variables(3)
    V = {(k, e): g**2 / (x[k - 1] + e * x[k - 2]) ** 2 for k in range(3) for e in (1, -1)}
    return relation_of_the_paper(
        ConformalMechanics(sum(a**2 for a in p) / 2 + sum(V.values()), x, p)
    )


def typed_traces(number: int) -> str:
    (M, _), (x, p) = particles(number), variables(number)
    L = matrix(M, number, lambda i, j: M(p[i] if i == j else I * g / (x[i] - x[j])))
    found = M.spherical().independent_integrals([(L**k).trace() for k in range(1, number + 1)])
    assert len(found) == 2 * number - 3
    return ""


def lax_trace(name: str, power: int) -> str:
    M = models.calogero(name)
    assert M.hamiltonian().expand().bracket((M.lax_matrix() ** power).trace().expand()) == 0
    return ""


def read_back(name: str) -> str:
    M = models.calogero(name)
    assert M(M.hamiltonian().expression()) == M.hamiltonian()
    return ""


def sutherland(number: int) -> str:
    """The cubic integral of particles on a circle, taken as a spherical system."""
    hamiltonian, integral = formulas(number, sin)
    assert SphericalMechanics(2 * hamiltonian, *variables(number)).is_integral(integral)
    return ""


def spin_trajectory(generator: str, duration: int) -> str:
    M = models.spin_calogero(3)
    system, spins = M if generator == "H" else M.spherical(), {"s12": 1, "s13": 0.5, "s23": 2}
    start = perf_counter()
    system.trajectory((-1, 0.25, 2), (0.5, -0.25, 0.125), duration=duration, **spins)
    return f"{perf_counter() - start:.3f} s without building the model"


def spheroidal() -> str:
    u, v, w, p_u, p_v, p_w, a = SR.var("u v w p_u p_v p_w a")
    kinetic = (p_u**2 + p_v**2) / (u.sinh() ** 2 + sin(v) ** 2) + (p_w / (u.sinh() * sin(v))) ** 2
    potential = a / (u.cosh() * v.cos()) ** 2
    M = ConformalMechanics(kinetic / 2 + potential, [u, v, w], [p_u, p_v, p_w])
    return f"K = {M.boost()}"
