"""The jobs by hand in plain python-flint, for the mirrors of types A and D only."""

from itertools import combinations
from typing import Any

from flint import fmpq_mpoly_ctx


class Walls:
    """
    Polynomials in x, p, g and the reciprocals of x_i + sign x_j, reduced to partial fractions
    in each coordinate in turn. The sign 0 stands for the wall x_i.
    """

    def __init__(self, n: int, signs: tuple[int, ...]) -> None:
        keys = [
            (i, j, sign)
            for i in range(n)
            for j in range(i, n)
            for sign in signs
            if (i == j) == (sign == 0)
        ]
        generators = fmpq_mpoly_ctx.get(("v", len(keys) + 2 * n + 1), "lex").gens()
        self.z = z = dict(zip(keys, generators, strict=False))
        *rest, self.g = generators[len(keys) :]
        self.x, self.p = rest[:n], rest[n:]
        self._count = len(keys)
        walls = {(i, j, sign): self.x[i] + sign * self.x[j] for i, j, sign in keys}
        monic = {str(wall): z[key] for key, wall in walls.items()}
        self._rules = []
        for i in range(n):
            own = [key for key in keys if key[0] == i]
            rules = [z[a] * walls[a] - 1 for a in own]
            for a, b in combinations(own, 2):
                scale = (difference := walls[a] - walls[b]).leading_coefficient()
                rules.append(z[a] * z[b] - monic[str(difference / scale)] * (z[b] - z[a]) / scale)
            self._rules.append(rules)

    def reduced(self, f: Any) -> Any:
        for rules in self._rules:
            before = None
            while f != before:
                before = f
                for rule in rules:
                    f %= rule
        return f

    def by_coordinate(self, f: Any, i: int) -> Any:
        terms = (
            f.derivative(position) * z**2 * (1 if a == i else sign)
            for position, ((a, b, sign), z) in enumerate(self.z.items())
            if i in (a, b)
        )
        return f.derivative(self._count + i) - sum(terms)

    def by_momentum(self, f: Any, i: int) -> Any:
        return f.derivative(self._count + len(self.x) + i)

    def flow(self, generator: Any) -> Any:
        """Return the bracket with ``generator``, whose vector field is computed once."""
        field = [
            (self.by_momentum(generator, i), self.reduced(self.by_coordinate(generator, i)))
            for i in range(len(self.x))
        ]
        return lambda f: self.reduced(
            sum(
                velocity * self.by_coordinate(f, i) - slope * self.by_momentum(f, i)
                for i, (velocity, slope) in enumerate(field)
            )
        )

    def hamiltonian(self) -> Any:
        potential = sum(z**2 for (_, _, sign), z in self.z.items() if sign)
        return sum(p**2 for p in self.p) / 2 + self.g**2 * potential

    def casimir(self) -> Any:
        dilatation = sum(x * p for x, p in zip(self.x, self.p, strict=True))
        return self.reduced(2 * sum(x**2 for x in self.x) * self.hamiltonian() - dilatation**2)

    def cubic(self) -> Any:
        pairs = sum((self.p[i] + self.p[j]) * z**2 for (i, j, _), z in self.z.items())
        return sum(p**3 for p in self.p) + 3 * self.g**2 * pairs


def flint_quartic(rank: int) -> bool:
    ring = Walls(rank, (-1, 0, 1))
    casimir = ring.casimir()
    flow, f = ring.flow(casimir), sum(a**2 * b**2 for a, b in combinations(ring.x, 2))
    for m in (1, 2):
        f = ring.reduced(flow(flow(f)) + 16 * m**2 * casimir * f)
    return bool(f) and not flow(f)


def flint_cubic(particles: int) -> bool:
    ring = Walls(particles, (-1,))
    return not ring.flow(ring.hamiltonian())(ring.cubic())


def flint_sextic(particles: int) -> bool:
    """Pair the descendants under K of the squared cubic integral with those of H^3."""
    ring = Walls(particles, (-1,))
    hamiltonian, lower = ring.hamiltonian(), ring.flow(sum(x**2 for x in ring.x) / 2)
    a, b = [ring.reduced(ring.cubic() ** 2)], [ring.reduced(hamiltonian**3)]
    for tower in (a, b) * 6:
        tower.append(lower(tower[-1]))
    integral = ring.reduced(sum((-1) ** k * a[k] * b[6 - k] for k in range(7)))
    return bool(integral) and not ring.flow(ring.casimir())(integral)
