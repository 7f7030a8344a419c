"""Plain Cartesian computations with Sage alone. Nothing here imports the package."""

from functools import cached_property
from itertools import permutations, product
from random import Random

from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    CyclotomicField,
    Permutation,
    PolynomialRing,
    PowerSeriesRing,
    QuadraticField,
    RootSystem,
    binomial,
    matrix,
    vector,
)
from sympy import Rational
from sympy.physics import wigner


def positive_roots(name):
    """Return the roots of an irreducible type, each with the name of its coupling."""
    if name[0] == "I":
        m = int(name[3:-1])
        zeta = CyclotomicField(4 * m).gen()
        phases, i = [zeta ** (2 * k) for k in range(m)], zeta**m
        roots = [vector([(z - 1 / z) * i, z + 1 / z]) for z in phases]
        return [(a, "g" if m % 2 else ("g_short", "g_long")[k % 2]) for k, a in enumerate(roots)]
    if name[0] == "H":
        n, tau = int(name[1]), (1 + QuadraticField(5).gen()) / 2
        even = [s for s in permutations(range(n)) if Permutation([i + 1 for i in s]).sign() == 1]
        seeds = [(2, 0, 0, 0), (tau, 1, tau - 1, 0), (1, 1, 1, 1)][: n - 1]
        signs = product((1, -1), repeat=n)
        found = {
            tuple(e * tau.parent()(seed[i]) for e, i in zip(sign, s, strict=True))
            for sign in signs
            for s in even
            for seed in seeds
        }
        return [(vector(a), "g") for a in found if next(entry for entry in a if entry) > 0]
    roots = [a.to_vector() for a in RootSystem(name).ambient_space().positive_roots()]
    lengths = sorted({a * a for a in roots})
    names = ["g"] if len(lengths) == 1 else ["g_short", "g_long"]
    return [(a, names[lengths.index(a * a)]) for a in roots]


def casimir(roots, couplings, x, p):
    potential = sum(couplings[g] ** 2 * (a * a) / (a * x) ** 2 for a, g in roots)
    return (x * x) * (p * p + potential) - (x * p) ** 2


def motion(roots, couplings, x, p, order):
    """Return x(t) up to t^order, by Picard iteration of Newton's equations."""
    field = (roots[0][0] * x).parent()
    series = PowerSeriesRing(field, "t")
    t = series.gen()
    free = vector(series, x) + t * vector(series, p)
    path = free
    for known in range(2, order + 1, 2):
        force = sum(
            couplings[g] ** 2 * (a * a) * (a * path).add_bigoh(known) ** -3 * vector(series, a)
            for a, g in roots
        )
        path = free + vector(series, [entry.integral().integral().polynomial() for entry in force])
    return vector(series, [entry.add_bigoh(order + 1) for entry in path])


def scaled_coefficients(along_motion, degree, x, p):
    """
    Return the c_k r^(d-2k), from f(x(t)) = sum_k c_k (r + p_r t)^(d-k) (t/r)^k. That nothing
    is left over is the conservation of the integral.
    """
    t, found = along_motion.parent().gen(), []
    for k in range(degree + 1):
        found.append(along_motion[k])
        along_motion -= found[-1] * (1 + (x * p) / (x * x) * t) ** (degree - k) * t**k
    assert along_motion.prec() > degree + 1
    assert along_motion.is_zero()
    return found


def projections(s):
    return [k - s for k in range(2 * s + 1)]


def same(a, b):
    """Compare two rational multiples of square roots."""
    return QQ(SR(a) ** 2) == QQ(SR(b) ** 2) and SR(a).n().sign() == SR(b).n().sign()


def wigner_d(s, a, b):
    """Wigner's sum for d(pi/2)."""

    def factorial(n):
        return ZZ(n).factorial()

    terms = (
        ZZ(-1) ** ZZ(t + a - b)
        / (factorial(t) * factorial(s + b - t) * factorial(a - b + t) * factorial(s - a - t))
        for t in range(max(0, ZZ(b - a)), ZZ(min(s + b, s - a)) + 1)
    )
    square = (
        factorial(s + a) * factorial(s - a) * factorial(s + b) * factorial(s - b) / 2 ** ZZ(2 * s)
    )
    return sum(terms) * SR(square).sqrt()


def clebsch_gordan(*arguments):
    """SymPy's, from Racah's formula; Sage's own returns floats in some versions."""
    return SR(wigner.clebsch_gordan(*(Rational(str(value)) for value in arguments))._sage_())


def bilinear_integral(c, casimir, m):
    """The second line of (Jsm), from the c_k."""
    d = len(c) - 1
    s = QQ(d) / 2
    weights = [wigner_d(s, k - s, m) / SR(binomial(d, k)).sqrt() for k in range(d + 1)]
    return sum(
        ZZ(-1) ** (d + (l - k) // 2)
        * QQ((weights[k] * weights[l]) ** 2).sqrt()
        * (weights[k] * weights[l]).n().sign()
        * casimir ** (d - (k + l) // 2)
        * c[k]
        * c[l]
        for k in range(d + 1)
        for l in range(k % 2, d + 1, 2)
    )


class AveragedPowers:
    """
    Random invariant polynomials in the angular momenta of type A, at random points modulo a
    prime: sums of (x B p)^k over all permutations, for antisymmetric matrices B.
    """

    FIELD = GF(2**31 - 1)

    def __init__(self, particles, number):
        random = Random(4)

        def draw():
            entries = [random.randrange(-999, 999) for _ in range(particles - 1)]
            return [*entries, -sum(entries)]

        self.points = [(draw(), draw()) for _ in range(number)]
        seeds = [matrix(self.FIELD, [draw() for _ in range(particles)]) for _ in range(number)]
        orders = [list(order) for order in permutations(range(particles))]
        self._orbits = [matrix([(B - B.T)[order, order].list() for order in orders]) for B in seeds]

    def _pairings(self, orbit, left, right):
        return orbit * vector(self.FIELD, [a * b for a in left for b in right])

    @cached_property
    def _forms(self):
        return [[self._pairings(o, x, p).list() for x, p in self.points] for o in self._orbits]

    def values(self, k):
        return matrix([[sum(v**k for v in form) for form in row] for row in self._forms])

    def brackets(self, k, gradients):
        """Return their brackets, over k, with a function that has these gradients."""
        rows = []
        for orbit, forms in zip(self._orbits, self._forms, strict=True):
            rows.append(row := [])
            for (x, p), gradient, form in zip(self.points, gradients, forms, strict=True):
                by_x, by_p = gradient[: len(x)], gradient[len(x) :]
                rates = self._pairings(orbit, x, by_x) - self._pairings(orbit, by_p, p)
                row.append(sum(v ** (k - 1) * rate for v, rate in zip(form, rates, strict=True)))
        return matrix(rows)


class FractionFieldModel:
    """A Calogero model that fills its ambient space, in a field of fractions."""

    def __init__(self, name):
        roots = positive_roots(name)
        n, couplings = len(roots[0][0]), sorted({g for _, g in roots})
        names = [f"{letter}{i}" for letter in "xp" for i in range(1, n + 1)]
        self.field = PolynomialRing(QQ, names + couplings).fraction_field()
        generators = self.field.gens()
        self.x, self.p = vector(generators[:n]), vector(generators[n : 2 * n])
        self.I = casimir(
            roots, dict(zip(couplings, generators[2 * n :], strict=True)), self.x, self.p
        )

    def bracket(self, f, g):
        pairs = zip(self.x, self.p, strict=True)
        return sum(
            f.derivative(p) * g.derivative(x) - f.derivative(x) * g.derivative(p) for x, p in pairs
        )

    def coefficients(self, leading, degree):
        """
        Return c_0, ..., c_(d+1). The bracket with I leaves r alone, so r^d may be left in
        c_0.
        """
        c = [0, leading]
        for k in range(degree + 1):
            c.append(
                (self.bracket(self.I, c[-1]) / 2 + (degree - k + 1) * self.I * c[-2]) / (k + 1)
            )
        return c[1:]
