"""Random systems and elements, each beside the same function computed by ``precise``."""

from contextlib import suppress
from typing import Any, NamedTuple

import precise
from precise import C, compiled
from sage.all import (
    QQ,
    SR,
    I,
    RootSystem,
    cos,
    cosh,
    dumps,
    exp,
    loads,
    matrix,
    sin,
    sinh,
    sqrt,
    vector,
)

from sage_conformal import ConformalMechanics, SphericalMechanics, UndecidedError, models

x, y, px, py, r, p_r, t, pt, a, b, s1, s2, s3 = SR.var("x y px py r p_r t pt a b s1 s2 s3")
COUPLINGS = [a, 1 / a, a / b, sqrt(a), 1 / sqrt(a), abs(a), a + 1, 0, 2 * I, sqrt(2), I * a]
#: An element that was built with more terms than this is drawn again, to keep the cases quick.
MOST_TERMS = 60
#: The most points in search of one that must exist.
MANY = 1500


class Twin(NamedTuple):
    element: Any
    value: Any
    text: str


class Case:
    """A system, with its Hamiltonian and brackets as plain expressions."""

    def __init__(self, random, system, hamiltonian, atoms, brackets=None, positive=(), span=None):
        self.random, self.M, self._positive, self._span = random, system.conformal(), positive, span
        M, self._operands = self.M, []
        self.x, self.p = ([str(v) for v in group] for group in (M.coordinates(), M.momenta()))
        self.variables = [*self.x, *self.p, *map(str, M.internal_variables())]
        self.table = dict.fromkeys(zip(self.p, self.x, strict=True), lambda point: 1)
        self.table.update({(str(u), str(v)): compiled(c) for (u, v), c in (brackets or {}).items()})
        self.H = Twin(M.hamiltonian(), self.compiled(hamiltonian), "H")
        self.atoms = [self.twin(SR(atom)) for atom in (*atoms, *M.momenta(), *M.parameters())]
        self.atoms += [self.H, *map(self.shown, (M.dilatation(), M.boost(), M.casimir()))]
        self.atoms.append(self.shown(M.radius()))

    def compiled(self, expression):
        """On the span of some roots, a function is constant across it."""
        function = compiled(expression)
        return function if self._span is None else lambda at: function(self._projected(at, C))

    def _projected(self, point, field):
        moved = dict(point)
        for names in (self.x, self.p):
            values = self._span * vector(field, [point[name] for name in names])
            moved.update(zip(names, values, strict=True))
        return moved

    def twin(self, expression):
        return Twin(self.M(expression), self.compiled(expression), str(expression))

    def shown(self, element):
        """Pair an element with its own formula, so that what is claimed of it can be checked."""
        expression = element.expression()
        return Twin(self.M(element), self.compiled(expression), str(expression)[:200])

    def point(self):
        random, point = self.random, {}
        for name in (*self.variables, *map(str, self.M.parameters())):
            size = 13 if name == "t" else 2 ** random.uniform(-2, 3)
            sign = 1 if name in self._positive else random.choice((1, -1))
            point[name] = C(sign * size * random.uniform(0.01, 1))
        if random.random() < 0.2:  # a nearly radial motion, which would otherwise be rare
            rate = C(random.uniform(-30, 30))
            point.update(
                (p, point[p] / 99 + rate * point[q]) for q, p in zip(self.x, self.p, strict=True)
            )
        return point

    def exact_point(self):
        """Return small rationals, on the span if there is one."""
        point = {name: QQ(int(value.real() * 7) + 0.5) / 7 for name, value in self.point().items()}
        return point if self._span is None else self._projected(point, QQ)

    def values(self, function, number):
        """Yield its values at that many random points, less those where it is singular."""
        for _ in range(number):
            with suppress(ZeroDivisionError):
                yield function(self.point())

    def vanishes(self, function, number):
        """Return whether it does so at that many random points, of which some are regular."""
        are_zero = (precise.is_close(value, 0) for value in self.values(function, number))
        return next(are_zero) and all(are_zero)

    def check_zero_divisor(self):
        """A division by zero is rightly refused only if an operand vanishes in some region."""
        assert any(
            precise.is_close(value, 0)
            for _ in range(MANY)
            for operand in self._operands
            for value in self.values(operand.value, 1)
        ), f"none of {[operand.text for operand in self._operands]} vanishes in {self.M}"

    def bracket(self, f, g):
        value = precise.bracket(f.value, g.value, self.table)
        return Twin(f.element.bracket(g.element), value, f"{{{f.text}, {g.text}}}")

    def draw(self, depth=2):
        while True:
            try:
                twin = self._tree(depth)
                if len(twin.element.expand()._observable.expansion) <= MOST_TERMS:
                    self._operands.append(twin)
                    return twin
            except UndecidedError:
                continue
            except ZeroDivisionError:
                self.check_zero_divisor()

    def _tree(self, depth):
        if not depth:
            return self.random.choice(self.atoms)
        f, g = self.draw(depth - 1), self.draw(self.random.randrange(depth))
        kind = self.random.choice([*OPERATIONS, "bracket", "diff", "route", "route"])
        if kind == "bracket":
            return self.bracket(f, g)
        if kind == "diff":
            name = self.random.choice([*self.variables, *map(str, self.M.parameters())])
            value = precise.derivative(f.value, name)
            return Twin(f.element.diff(SR.symbol(name)), value, f"d/d{name}({f.text})")
        return self.rerouted(f) if kind == "route" else apply(kind, f, g)

    def rerouted(self, f):
        """Return the same function, after it has been expanded, printed or stored."""
        routes = {
            "expand": lambda F: F.expand(),
            "retyped": lambda F: self.M(F.expression()),
            "loaded": lambda F: loads(dumps(F)),
        }
        name = self.random.choice(list(routes))
        return Twin(routes[name](f.element), f.value, f"{name}({f.text})")


#: Each operation on elements, and on values.
OPERATIONS = {
    "sum": (lambda f, g: f + 2 * g,) * 2,
    "difference": (lambda f, g: f - g,) * 2,
    "product": (lambda f, g: f * g,) * 2,
    "quotient": (lambda f, g: f / g, lambda f, g: f * precise.inverse(g)),
    "sqrt": (lambda f, g: f.sqrt(), lambda f, g: precise.root(f)),
    "abs": (lambda f, g: abs(f), lambda f, g: C(abs(f))),
    "conjugate": (lambda f, g: f.conjugate(),) * 2,
    "real": (lambda f, g: f.real(), lambda f, g: C(f.real())),
    "negative": (lambda f, g: -f,) * 2,
}


def apply(kind, f, g=None):
    exact, numerical = OPERATIONS[kind]
    is_binary = kind in ("sum", "difference", "product", "quotient")
    return Twin(
        exact(f.element, g.element if is_binary else None),
        lambda point: numerical(f.value(point), g.value(point) if is_binary else None),
        f"{kind}({f.text}, {g.text})" if is_binary else f"{kind}({f.text})",
    )


def calogero(random):
    name, g = random.choice(["A1", "B1", "A2", "B2", "A1xA1"]), SR(random.choice(COUPLINGS))
    M = models.calogero(name, g=g)
    X, P = vector(M.coordinates()), vector(M.momenta())
    roots = [root.to_vector() for root in RootSystem(name).ambient_space().positive_roots()]
    H = P * P / 2 + g**2 * sum((root * root) / (root * X) ** 2 for root in roots) / 2
    basis = matrix(QQ, roots).row_space().basis_matrix()
    span = basis.T * (basis * basis.T).inverse() * basis
    return Case(random, M, H, [*X, sqrt(2) * X[0] + 1, I * P[0] + X[0]], span=span)


def cartesian(random):
    kinetic = random.choice(
        [
            px**2 + py**2,
            px**2 - py**2,
            px**2 + px * py + py**2,
            2 * px * py,
            px**2 / b + py**2 / 3,
            (px**2 + py**2) / b,
        ]
    )
    walls = [x**2, (x - y) ** 2, x * abs(y), abs(x + I * y) ** 2, x * sqrt(x**2 + y**2), x * y]
    H = kinetic / 2 + random.choice(COUPLINGS) / random.choice(walls)
    atoms = [x, y, x - y, x + sqrt(2) * y, x + I * y, 2 ** (QQ(1) / 3) * px, x * py - y * px]
    return Case(random, ConformalMechanics(H, [x, y], [px, py]), H, atoms)


def many_walls(random):
    z, pz = SR.var("z pz")
    forms = [x - y, y - z, x - z, x + y - 2 * z, x - b * y, y - sqrt(2) * z, z]
    walls = [*(form**2 for form in forms), x**2 + y**2, x * y - z**2, (x - y) * (x - z)]
    potential = sum(c / wall for c, wall in zip((1, a, b), random.sample(walls, 3), strict=True))
    H = (px**2 + py**2 / random.choice([1, 3]) + pz**2) / 2 + potential
    atoms = [*random.sample(forms, 2), *(1 / wall for wall in random.sample(forms + walls[7:], 4))]
    return Case(random, ConformalMechanics(H, [x, y, z], [px, py, pz]), H, atoms)


def on_a_line(random):
    H = px**2 / random.choice([2, -2, 2 * b]) + random.choice(COUPLINGS) / (x * abs(x))
    return Case(random, ConformalMechanics(H, [x], [px]), H, [x, abs(x), x + 1, I * px + x])


def on_a_circle(random):
    walls = [sin(t) ** 2, sqrt(1 + cos(t)), abs(cos(t / 2)), 2 + sin(t / 2), cos(3 * t / 2) ** 2]
    casimir = pt**2 + random.choice(COUPLINGS) / random.choice(walls)
    atoms = [r, sin(t), cos(t), sin(t / 2), cos(t / 2), 1 + cos(t), 1 - sin(t), cos(t / 3)]
    H = p_r**2 / 2 + casimir / (2 * r**2)
    return Case(random, SphericalMechanics(casimir, [t], [pt]), H, atoms, positive=["r"])


def twisted(random):
    """Its dilatation turns the angle."""
    H = (p_r + random.choice([1, 2, b]) * pt / r) ** 2 / 2 + (pt**2 + a) / (2 * r**2)
    M = ConformalMechanics(H, [r, t], [p_r, pt])
    return Case(random, M, H, [r, sin(t), cos(t / 2)], positive=["r"])


def with_spin(random):
    brackets = {(s1, s2): s3, (s2, s3): s1, (s3, s1): random.choice([1, -1]) * s2}
    turn = random.choice([0, 0, s3])  # the dilatation turns the spin too
    strength = s3**2 if turn else random.choice([s3**2, s1 * s2, a * s1])
    H = (px + turn / x) ** 2 / 2 + strength / x**2
    M = ConformalMechanics(H, [x], [px], brackets)
    return Case(random, M, H, [x, s1, s2, s3, s1**2 + s2**2 + s3**2], brackets)


def transcendental(random):
    walls = [sinh(t) ** 2, exp(2 * t), exp(I * t), sin(t + b) ** 2, cos(b * t), 2 + cosh(t / 2)]
    casimir = pt**2 + (a + b) / random.choice(walls)
    atoms = [exp(t), exp(t / 2) - 1, sinh(t), sin(t), cos(b * t), sin(t + b), exp(-I * t), cosh(b)]
    H = p_r**2 / 2 + casimir / (2 * r**2)
    return Case(random, SphericalMechanics(casimir, [t], [pt]), H, atoms, positive=["r"])


def with_cube_roots(random):
    third = QQ(1) / 3
    walls = [
        (x * y**5) ** third,
        x ** (2 * third) * (y**4) ** third,
        x * (x - y) * (y / x) ** third,
    ]
    H = (px**2 + py**2) / 2 + a / random.choice(walls)
    radicands = [x, y, x * y, x**2, -x, x**2 + y**2]
    atoms = [x, y, x ** (third / 2), *(f**third for f in random.sample(radicands, 3))]
    return Case(random, ConformalMechanics(H, [x, y], [px, py]), H, atoms)


def curvilinear(random):
    kinetic, potential = random.choice(
        [
            ((px**2 + py**2) / (x**2 + y**2), (x * y) ** -2),
            (px**2 + py**2, (x - b) ** -2),
            (exp(-2 * x) * (px**2 + py**2), exp(-2 * x) * cos(y)),
        ]
    )
    H = kinetic / 2 + a * potential
    return Case(random, ConformalMechanics(H, [x, y], [px, py]), H, [x, y, x * py - y * px])


KINDS = [calogero, cartesian, many_walls, on_a_line, on_a_circle, twisted, with_spin]
KINDS += [transcendental, with_cube_roots, curvilinear]
