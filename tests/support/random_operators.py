"""Random quantum systems and operators, each beside its action by Sage's own differentiation."""

from typing import Any, NamedTuple

import precise
from precise import C
from quantum_oracle import roots_of
from sage.all import QQ, SR, I, dumps, exp, loads, matrix, sqrt, vector

from sage_conformal import ConformalMechanics, models

x, y, px, py, a, b, hbar = SR.var("x y px py a b hbar")
#: A tree whose order could be higher is drawn again, since plain derivatives swell.
MOST_ORDER = 4


class Twin(NamedTuple):
    operator: Any
    #: The actions of the operator, and of its adjoint, on a symbolic expression.
    act: Any
    adjoint: Any
    #: A bound on its order.
    order: int
    text: str


def hermitian(operator, act, order, text):
    return Twin(operator, act, act, order, text)


def product(f, g):
    return Twin(
        f.operator * g.operator,
        lambda psi: f.act(g.act(psi)),
        lambda psi: g.adjoint(f.adjoint(psi)),
        f.order + g.order,
        f"({f.text})*({g.text})",
    )


def combination(f, number, g):
    return Twin(
        f.operator + number * g.operator,
        lambda psi: f.act(psi) + number * g.act(psi),
        lambda psi: f.adjoint(psi) + SR(number).conjugate() * g.adjoint(psi),
        max(f.order, g.order),
        f"{f.text} + ({number})*({g.text})",
    )


def commutator(f, g):
    plain = combination(product(f, g), -1, product(g, f))
    return plain._replace(operator=f.operator.commutator(g.operator), text=f"[{f.text}, {g.text}]")


def adjoint(f):
    return Twin(f.operator.adjoint(), f.adjoint, f.act, f.order, f"adjoint({f.text})")


class Case:
    """The system has H = p.A.p/2 + V, where A is ``kinetic``, and p is -i hbar ``span`` d/dx."""

    def __init__(self, random, Q, kinetic, potential, functions, span=1):
        self.random, self.Q, self.x, self._span = random, Q, vector(Q.coordinates()), span
        self.hbar, X, indices = Q.hbar(), span * self.x, range(len(self.x))
        boost = X * kinetic.inverse() * X / 2

        def H(psi):
            pairs = kinetic.nonzero_positions()
            terms = (kinetic[i, j] * self.p(i, self.p(j, psi)) for i, j in pairs)
            return sum(terms) / 2 + potential * psi

        def D(psi):
            return sum(X[i] * self.p(i, psi) + self.p(i, X[i] * psi) for i in indices) / 2

        self.H, self.D = hermitian(Q.hamiltonian(), H, 2, "H"), hermitian(Q.dilatation(), D, 1, "D")
        self.K = hermitian(Q.boost(), lambda psi: boost * psi, 0, "K")
        self.atoms = [self.H, self.D, self.K]
        self.atoms += [hermitian(Q(f), f.__mul__, 0, str(f)) for f in functions]
        self.atoms += [
            hermitian(Q(p), lambda psi, i=i: self.p(i, psi), 1, str(p))
            for i, p in enumerate(Q.momenta())
        ]

    def p(self, index, psi):
        return -I * self.hbar * (self._span * vector(psi.diff(v) for v in self.x))[index]

    def add_reflections(self, roots):
        """Add those in the ``roots``, which come with their couplings, and a Dunkl operator."""

        def reflected(root, psi):
            image = self.x - 2 * (root * self.x) / (root * root) * root
            return psi.subs(dict(zip(self.x, image, strict=True)))

        def dunkl(psi):
            exchanges = (g * r[0] / (r * self.x) * reflected(r, psi) for r, g in roots)
            return self.p(0, psi) + I * sum(exchanges)

        root = self.random.choice(roots)[0]
        self.atoms += [
            hermitian(self.Q.reflection(root), lambda psi: reflected(root, psi), 0, f"s{root}"),
            hermitian(self.Q.dunkl_operators()[0], dunkl, 1, "dunkl"),
        ]

    def draw(self, depth=2, most_order=MOST_ORDER):
        while (twin := self._tree(depth)).order > most_order:
            pass
        return twin

    def _tree(self, depth):
        if not depth:
            return self.random.choice(self.atoms)
        f, g = self._tree(depth - 1), self._tree(self.random.randrange(depth))
        if f.order + g.order > MOST_ORDER:
            return f
        number = self.random.choice([1, -1, I, QQ(2) / 3 - I])
        return self.random.choice(
            [
                lambda: product(f, g),
                lambda: product(g, f),
                lambda: commutator(f, g),
                lambda: combination(f, number, g),
                lambda: adjoint(product(f, g)),
                lambda: self.rerouted(product(f, g)),
            ]
        )()

    def rerouted(self, f):
        """Return the same operator, after it has been expanded or stored, or typed again."""
        routes = {"expand": lambda A: A.expand(), "loaded": lambda A: loads(dumps(A))}
        if not f.operator._node.has_reflections:
            routes["retyped"] = lambda A: self.Q(A.expression())
        name = self.random.choice(list(routes))
        return f._replace(operator=routes[name](f.operator), text=f"{name}({f.text})")

    def wave(self, scale=1):
        """Return an exponential, which no operator but zero annihilates at a generic slope."""
        slopes = vector(QQ(self.random.randrange(100, 999)) / 397 for _ in self.x)
        return exp(scale * slopes * self.x)

    def point(self):
        """Return positive parameters, and a point of the span."""
        names = [*self.x, a, b, hbar]
        values = {v: QQ(self.random.randrange(100, 9999)) / 3001 for v in names}
        moved = self._span * vector(values[v] * self.random.choice((1, -1)) for v in self.x)
        return values | dict(zip(self.x, moved, strict=True))


def value_at(expression, point):
    return precise.compiled(SR(expression))({str(v): C(value) for v, value in point.items()})


def _hbar(random):
    return random.choice([None, None, 1, QQ(2) / 3])


def _typed(random, coordinates, momenta, kinetic, potential, functions):
    H = vector(momenta) * kinetic * vector(momenta) / 2 + potential
    Q = ConformalMechanics(H, coordinates, momenta).quantum(_hbar(random))
    return Case(random, Q, kinetic, potential.subs({hbar: Q.hbar()}), functions)


def on_a_line(random):
    kinetic, strength = random.choice([1, 2, 1 / b]), random.choice([a, a / b, hbar**2 * a, SR(3)])
    return _typed(random, [x], [px], matrix([[kinetic]]), strength / x**2, [x, 1 / x, x**2 + a])


def in_a_plane(random):
    rows = random.choice(
        [[1, 0, 0, 1], [1, 0, 0, -1], [2, 1, 1, 2], [0, 1, 1, 0], [1 / b, 0, 0, 3]]
    )
    walls = random.sample([x**2, y**2, (x - y) ** 2, x * y, x * sqrt(x**2 + y**2)], 2)
    potential = a / walls[0] + random.choice([0, 1, hbar]) / walls[1]
    functions = [x, y, 1 / (x - y), sqrt(x**2 + y**2)]
    return _typed(random, [x, y], [px, py], matrix(2, rows), potential, functions)


def calogero(random, has_reflections=False):
    name, g = random.choice(["A1", "A2", "B1", "B2"]), SR(random.choice([a, a + 1, 2, sqrt(2)]))
    Q, roots = models.calogero(name, g=g).quantum(_hbar(random)), roots_of(name, g, g)
    X, basis = vector(Q.coordinates()), matrix([r for r, _ in roots]).row_space().basis_matrix()
    potential = g * (g - Q.hbar()) * sum((r * r) / (r * X) ** 2 for r, _ in roots) / 2
    span = basis.T * (basis * basis.T).inverse() * basis
    functions = [(span * X)[0], 1 / (roots[0][0] * X), X * span * X]
    case = Case(random, Q, matrix.identity(len(X)), potential, functions, span)
    if has_reflections:
        case.add_reflections(roots)
    return case


def with_reflections(random):
    return calogero(random, has_reflections=True)


DIFFERENTIAL_KINDS = [on_a_line, in_a_plane, calogero]
KINDS = [*DIFFERENTIAL_KINDS, with_reflections]
