"""
The generators of a Calogero model from their recipes, up to constant factors, with Sage alone.

A multiplet is a binary form, which comes from the motion, and a coupling is a transvectant. The
values are modulo a prime.
"""

import re
from functools import cached_property

import oracle
from sage.all import (
    GF,
    QQ,
    PolynomialRing,
    QuadraticField,
    RecursivelyEnumeratedSet,
    binomial,
    identity_matrix,
    matrix,
    prod,
    vector,
)

FIELD = GF(400000009)
GOLDEN, ROOT_OF_5 = QuadraticField(5), FIELD(5).sqrt(extend=False)


def residue(number):
    """Take a number of Q(sqrt(5))."""
    a, b = GOLDEN(number)
    return FIELD(a) + FIELD(b) * ROOT_OF_5


def transvectant(f, h, steps):
    u, v = f.parent().gens()

    def derivative(form, by_u):
        return form.derivative([u] * by_u + [v] * (steps - by_u))

    terms = (derivative(f, k) * derivative(h, steps - k) for k in range(steps + 1))
    return sum((-1) ** k * binomial(steps, k) * term for k, term in enumerate(terms))


class Recipes:
    """The ``bivector`` of a Dunkl sum is an antisymmetric matrix."""

    def __init__(self, name, degrees, recipes, bivector=None):
        self._name, self._degrees, self._recipes = name, degrees, recipes
        self._roots = [(a.apply_map(residue), g) for a, g in oracle.positive_roots(name)]
        self._bivector = None if bivector is None else bivector.apply_map(residue)
        self._gradients = {}

    def value(self, index, x, p, couplings):
        recipe = self._recipes[index]
        numbers = list(map(int, re.findall(r"\d+", recipe)))
        casimir = oracle.casimir(self._roots, couplings, x, p)
        if "Casimir" in recipe:
            return casimir
        if "bracket" in recipe:
            (ax, ap), (bx, bp) = (self._gradient(i - 1, x, p, couplings) for i in numbers)
            return ap * bx - ax * bp
        if "Dunkl" in recipe:
            return self._dunkl_sum(numbers[0], x, p, couplings)
        u, v = PolynomialRing(casimir.parent(), "u,v").gens()
        stack = []
        for token in re.findall(r"f\d+|\]_[\d/]+", recipe):
            if token[0] == "f":
                c = self._coefficients(int(token[1:]), x, p, couplings)
                form = sum(a * u ** (len(c) - 1 - k) * v**k for k, a in enumerate(c))
                stack.append((form, len(c) - 1))
            else:
                (h, b), (f, a), degree = stack.pop(), stack.pop(), int(2 * QQ(token[2:]))
                stack.append((transvectant(f, h, (a + b - degree) // 2), degree))
        ((form, degree),) = stack
        energy = (x * x) * u**2 + casimir * (x * x) ** -1 * v**2
        return transvectant(form, energy ** (degree // 2), degree).constant_coefficient()

    def _coefficients(self, index, x, p, couplings):
        degree = self._degrees[index]
        path = oracle.motion(self._roots, couplings, x, p, degree + 2)
        if (self._name, index) == ("D4", 2):
            along = prod(path)
        elif self._name[0] in "ABD":
            along = sum(entry**degree for entry in path)
        else:
            along = sum((a * path) ** degree for a, g in self._roots if g != "g_long")
        return oracle.scaled_coefficients(along, degree, x, p)

    def _gradient(self, index, x, p, couplings):
        if (key := (index, str(x))) not in self._gradients:
            self._gradients[key] = self._derivatives(index, x, p, couplings)
        return self._gradients[key]

    def _derivatives(self, index, x, p, couplings):
        line = PolynomialRing(FIELD, "e")
        e = line.quotient(line.gen() ** 2).gen()
        x, p, units = x * e**0, p * e**0, identity_matrix(len(x)).rows()
        by_x = [self.value(index, x + e * unit, p, couplings) for unit in units]
        by_p = [self.value(index, x, p + e * unit, couplings) for unit in units]
        return [vector(value.lift()[1] for value in half) for half in (by_x, by_p)]

    @cached_property
    def _orbit(self):
        """Return the images of the bivector, each with the places of its reflections."""
        unit = identity_matrix(FIELD, self._bivector.nrows())
        mirrors = [unit - 2 * a.outer_product(a) / (a * a) for a, _ in self._roots]

        def reflections(b):
            return [matrix(s * b * s, immutable=True) for s in mirrors]

        orbit = RecursivelyEnumeratedSet(reflections(self._bivector)[:1], reflections)
        places = {b: n for n, b in enumerate(orbit)}
        return [(b, [places[image] for image in reflections(b)]) for b in places]

    def _dunkl_sum(self, exponent, x, p, couplings):
        """Apply Dunkl's angular momenta to the constant function on the orbit, and average."""
        # The couplings are variables that stand for i g.
        ring = PolynomialRing(x.base_ring(), len(couplings), sorted(couplings))
        forces = [(a * (a * x) ** -1, ring(g)) for a, g in self._roots]
        rows = []
        for own, (b, places) in enumerate(self._orbit):
            moved, pairs = x * b, zip(forces, places, strict=True)
            rows.append([(own, ring(moved * p)), *((n, g * (moved * a)) for (a, g), n in pairs)])
        state = [ring.one()] * len(rows)
        for _ in range(exponent):
            state = [sum(entry * state[n] for n, entry in row) for row in rows]
        squares = [-(couplings[g] ** 2) for g in sorted(couplings)]
        return sum(
            sum(state).monomial_coefficient(m)
            * prod(s ** (e // 2) for s, e in zip(squares, m.degrees(), strict=True))
            for m in sum(state).monomials()
            if not any(e % 2 for e in m.degrees())
        )
