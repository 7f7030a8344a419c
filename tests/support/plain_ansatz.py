"""Integrals in the plane by undetermined coefficients, with Sage alone."""

from itertools import product

from sage.all import QQ, PolynomialRing, lcm, matrix

RING = PolynomialRing(QQ, "x, y, px, py")
x, y, px, py = RING.gens()


def read(expression):
    """Return a symbolic expression as a rational function."""
    return RING.fraction_field()(str(expression))


def bracket(f, g):
    pairs = ((x, px), (y, py))
    return sum(
        f.derivative(p) * g.derivative(q) - f.derivative(q) * g.derivative(p) for q, p in pairs
    )


def rank(functions):
    """Return the dimension of their span over the rationals."""
    common = lcm([RING(f.denominator()) for f in functions])
    columns, entries = {}, {}
    for row, f in enumerate(functions):
        for exponents, c in RING(f * common).dict().items():
            entries[row, columns.setdefault(exponents, len(columns))] = c
    return matrix(QQ, len(functions), len(columns), entries, sparse=False).rank()


def count_integrals(hamiltonian, ansatz):
    """The functions of the ``ansatz`` are linearly independent."""
    return len(ansatz) - rank([bracket(hamiltonian, f) for f in ansatz])


def forms(u, v, degree):
    return [u**k * v ** (degree - k) for k in range(degree + 1)]


def polynomials(order, degree):
    """Return the monomials of at most that ``order`` in the momenta, and ``degree`` in x and y."""
    return [
        f * g
        for j, k in product(range(order + 1), range(degree + 1))
        for f, g in product(forms(px, py, j), forms(x, y, k))
    ]


def fractions(order, spin, denominator):
    """Return a basis of the functions of that conformal ``spin`` with this ``denominator``."""
    return [
        f * g / denominator
        for j in range(order + 1)
        for f, g in product(forms(px, py, j), forms(x, y, denominator.degree() + j - int(2 * spin)))
    ]
