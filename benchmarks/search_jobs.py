"""Complete searches in typed systems, and the same by a plain ansatz."""

from itertools import combinations, combinations_with_replacement
from math import prod
from typing import Any

from flint import fmpz_mat, fmpz_mpoly_ctx
from sage.all import QQ, SR, cos, cot, sin

from sage_conformal import ConformalMechanics, SphericalMechanics

_G, _T, _F, _PT, _PF = SR.var("g t f pt pf")


def _walls(x: Any, signs: tuple[int, ...]) -> list[Any]:
    return [u + sign * v for u, v in combinations(x, 2) for sign in signs]


def _typed(size: int, signs: tuple[int, ...], couplings: Any = None, masses: Any = None) -> Any:
    x, p = (SR.var(letter, n=size) for letter in "xp")
    walls = _walls(x, signs)
    pairs = zip(couplings or [_G] * len(walls), walls, strict=True)
    kinetic = sum(q**2 / (2 * m) for q, m in zip(p, masses or [1] * size, strict=True))
    return ConformalMechanics(kinetic + sum(g / wall**2 for g, wall in pairs), x, p)


def _verdict(found: Any) -> str:
    return f"{len(found)}, {'complete' if found.is_complete else 'not complete'}"


def two_sphere(order: int) -> str:
    return _verdict(_typed(3, (1, -1)).spherical().find_integrals(order))


def typed_generators(order: int) -> str:
    return _verdict(_typed(3, (1, -1)).spherical().minimal_generators(order))


def two_sphere_in_angles(order: int) -> str:
    walls = _walls([sin(_T) * cos(_F), sin(_T) * sin(_F), cos(_T)], (1, -1))
    casimir = _PT**2 + _PF**2 / sin(_T) ** 2 + sum(_G / wall**2 for wall in walls)
    return _verdict(SphericalMechanics(casimir, [_T, _F], [_PT, _PF]).find_integrals(order))


def three_sphere(order: int) -> str:
    return _verdict(_typed(4, (1, -1)).spherical().find_integrals(order))


def particles(size: int) -> str:
    return _verdict(_typed(size, (-1,)).find_integrals(QQ("3/2")))


def every_spin(size: int) -> str:
    return _verdict(_typed(size, (-1,)).known_integrals())


def couplings_and_masses(has_masses: bool) -> str:
    masses = SR.var("m", n=3) if has_masses else None
    return _verdict(_typed(3, (-1,), SR.var("g", n=3), masses).special_parameters(QQ("3/2")))


def six_couplings() -> str:
    return _verdict(_typed(3, (1, -1), SR.var("g", n=6)).spherical().special_parameters(4))


def tops() -> str:
    casimir = _PT**2 + (cot(_T) ** 2 + _G) * _PF**2 + sin(_T) * cos(_F)
    return _verdict(SphericalMechanics(casimir, [_T, _F], [_PT, _PF]).special_parameters(4))


def flint_ansatz(order: int) -> str:
    """Solve for the even integrals of ``two_sphere`` at g = 1, knowing the poles and parities."""
    variables = fmpz_mpoly_ctx.get(("v", 6), "lex").gens()
    x, p = variables[:3], variables[3:]
    walls = _walls(x, (1, -1))
    product = prod(walls)
    numerator = sum((product / wall) ** 2 for wall in walls)
    slopes = [product.derivative(i) for i in range(3)]
    forces = [2 * numerator * slopes[i] - product * numerator.derivative(i) for i in range(3)]

    def monomials(of: Any, degree: int) -> list[Any]:
        return [prod(row, start=x[0] ** 0) for row in combinations_with_replacement(of, degree)]

    columns = []
    for poles in range(0, order + 1, 2):
        scale = product ** (order - poles)
        for m in monomials(p, order - poles):
            for term in (m * n for n in monomials(x, order + 5 * poles)):
                exponents = term.monomial(0)
                if len({(exponents[i] + exponents[i + 3]) % 2 for i in range(3)}) == 1:
                    free = sum(
                        p[i] * (product * term.derivative(i) - poles * slopes[i] * term)
                        for i in range(3)
                    )
                    pushed = sum(forces[i] * term.derivative(i + 3) for i in range(3))
                    columns.append((free * scale + pushed * scale / product**2).to_dict())
    rows = {m: i for i, m in enumerate(set().union(*columns))}
    matrix = fmpz_mat(len(rows), len(columns))
    for j, column in enumerate(columns):
        for monomial, c in column.items():
            matrix[rows[monomial], j] = c
    return f"{matrix.nullspace()[1]}, with no bound"
