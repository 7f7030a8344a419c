"""Cartesian differential and Dunkl operators on rational functions, in plain Sage."""

from functools import reduce
from itertools import combinations, product

from sage.all import QQ, SR, PolynomialRing, matrix, prod, vector


def signed_roots(size):
    """Those of type D."""
    unit = matrix.identity(QQ, size)
    return [unit[i] + s * unit[j] for i, j in combinations(range(size), 2) for s in (-1, 1)]


def roots_of(name, first, second=None):
    """Pair each positive root with its coupling. In type B the short ones come first."""
    letter, size = name[0], int(name[1:])
    if letter == "A":
        unit = matrix.identity(QQ, size + 1)
        return [(a - b, first) for a, b in combinations(unit, 2)]
    if letter == "D":
        return [(root, first) for root in signed_roots(size)]
    return [(root, first) for root in matrix.identity(QQ, size)] + [
        (root, second) for root in signed_roots(size)
    ]


class Quantum:
    """
    A Calogero model with rational constants. Each operator is written in hbar d/dx = i p. Type A
    keeps its centre of mass.
    """

    def __init__(self, roots, hbar):
        self.roots, self.hbar, self.size = roots, QQ(hbar), len(roots[0][0])
        self.ring = PolynomialRing(QQ, [f"x{i + 1}" for i in range(self.size)])
        self.x = vector(self.ring.fraction_field().gens())
        self.V = (
            sum(g * (g - hbar) * a.dot_product(a) / a.dot_product(self.x) ** 2 for a, g in roots)
            / 2
        )

    def read(self, expression):
        top, bottom = SR(expression).numerator_denominator()
        return self.ring(top.expand().polynomial(QQ)) / self.ring(bottom.expand().polynomial(QQ))

    def d(self, i, f):
        return self.hbar * self.x[0].parent()(f).derivative(self.x[i])

    def H(self, f):
        return self.V * f - sum(self.d(i, self.d(i, f)) for i in range(self.size)) / 2

    def K(self, f):
        return self.x.dot_product(self.x) * f / 2

    def iD(self, f):
        return sum(x * self.d(i, f) + self.d(i, x * f) for i, x in enumerate(self.x)) / 2

    def rotation(self, i, j, f):
        return self.x[i] * self.d(j, f) - self.x[j] * self.d(i, f)

    def casimir(self, f):
        pairs = combinations(range(self.size), 2)
        return 4 * self.K(self.V * f) - sum(
            self.rotation(i, j, self.rotation(i, j, f)) for i, j in pairs
        )

    def reflected(self, a, f):
        return self.x[0].parent()(f)(*(self.x - 2 * a.dot_product(self.x) / a.dot_product(a) * a))

    def dunkl(self, i, f):
        return self.d(i, f) - sum(
            g * a[i] / a.dot_product(self.x) * self.reflected(a, f) for a, g in self.roots if a[i]
        )

    def gauged_dunkl(self, i, f):
        """The same on the ground state times f."""
        return self.dunkl(i, f) + sum(g * a[i] / a.dot_product(self.x) for a, g in self.roots) * f

    def angular_momentum(self, i, j, f, dunkl=None):
        dunkl = dunkl or self.dunkl
        return self.x[i] * dunkl(j, f) - self.x[j] * dunkl(i, f)

    def gauged_laplacian(self, f):
        """It is hbar Laplacian + 2 A.grad, times hbar."""
        gradient = vector(self.d(i, f) for i in range(self.size))
        drift = sum(g * a.dot_product(gradient) / a.dot_product(self.x) for a, g in self.roots)
        return sum(self.d(i, entry) for i, entry in enumerate(gradient)) + 2 * drift

    def kernel_dimension(self, invariants, level):
        """Count the harmonics among the monomials of that degree in some basic invariants."""
        ranges = [range(level // f.degree() + 1) for f in invariants]
        monomials = [
            prod(f**e for f, e in zip(invariants, row, strict=True))
            for row in product(*ranges)
            if sum(e * f.degree() for f, e in zip(invariants, row, strict=True)) == level
        ]
        images = [self.ring(self.gauged_laplacian(f)) for f in monomials]
        terms = sorted({m for f in images for m in f.monomials()})
        rows = matrix(
            QQ, len(images), len(terms), [f.monomial_coefficient(m) for f in images for m in terms]
        )
        return len(monomials) - rows.rank()


def composed(*operators):
    return lambda f: reduce(lambda g, operator: operator(g), reversed(operators), f)


def commutator(a, b):
    return lambda f: a(b(f)) - b(a(f))
