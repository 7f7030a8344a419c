"""
Answers on random systems and elements, against values from plain Sage.

A question that is undecided or too large may be refused, which is reported as a skip.
"""

from contextlib import contextmanager
from itertools import product
from random import Random

import precise
import pytest
from marks import long_except
from precise import C
from random_systems import KINDS, MANY, apply, calogero, on_a_line, with_spin
from sage.all import QQ, SR, prod

from sage_conformal import NotPolynomialError, TooLargeError, UndecidedError

#: Points for a claim about all of them.
FEW = 12
#: For the slow tests.
FEW_KINDS = pytest.mark.parametrize("kind", long_except(KINDS, calogero, on_a_line, with_spin))


@pytest.fixture(params=KINDS)
def kind(request):
    return request.param


@pytest.fixture
def case(request, kind, seed):
    return kind(Random(f"{request.function.__name__} {kind.__name__} {seed}"))


@contextmanager
def or_refused(case):
    try:
        yield
    except (UndecidedError, TooLargeError) as error:
        pytest.skip(type(error).__name__)
    except ZeroDivisionError:
        case.check_zero_divisor()


def check_vanishing(case, claim, function, text):
    assert case.vanishes(function, FEW if claim else MANY) == claim, f"{text} in {case.M}"


def likely_identity(case):
    """Return two sides that are equal, or equal in some regions."""
    f, g = case.draw(1), case.draw(1)
    square, both = apply("product", f, f), apply("product", f, g)

    def separately(kind, combine="product"):
        return apply(combine, apply(kind, f), apply(kind, g))

    sides = [
        lambda: (apply("sqrt", both), separately("sqrt")),
        lambda: (apply("sqrt", apply("quotient", f, g)), separately("sqrt", "quotient")),
        lambda: (apply("abs", both), separately("abs")),
        lambda: (apply("abs", apply("sum", f, g)), separately("abs", "sum")),
        lambda: (apply("sqrt", square), apply("abs", f)),
        lambda: (apply("sqrt", square), f),
        lambda: (apply("abs", apply("sqrt", f)), apply("sqrt", apply("abs", f))),
        lambda: (apply("conjugate", apply("sqrt", f)), apply("sqrt", apply("conjugate", f))),
        lambda: (apply("sqrt", both), apply("sqrt", case.rerouted(both))),
        lambda: (
            apply("sqrt", apply("product", square, g)),
            apply("product", apply("abs", f), apply("sqrt", g)),
        ),
    ]
    return case.random.choice(sides)()


def test_equality(case):
    with or_refused(case):
        left, right = likely_identity(case)
        difference = apply("difference", left, case.rerouted(right))
        claim = left.element == right.element
        check_vanishing(case, claim, difference.value, difference.text)
        assert difference.element.is_zero() == claim
        assert not claim or hash(left.element) == hash(right.element)


def is_regular(f, point):
    try:
        f.value({name: C(value) for name, value in point.items()})
    except ZeroDivisionError:
        return False
    return True


def test_formulas_and_values(case):
    with or_refused(case):
        f = case.draw()
        difference = apply("difference", f, case.shown(f.element))
        check_vanishing(case, True, difference.value, f.text)
        point = case.exact_point()
        while not is_regular(f, point):
            point = case.exact_point()
        expected = f.value({name: C(value) for name, value in point.items()})
        x, p = ([point.pop(name) for name in names] for names in (case.x, case.p))
        value = f.element.evaluate(x, p, **point)
        assert precise.is_close(C(value.n(C.prec())), expected), f"{f.text} at {x, p, point}"


def test_order(case):
    def growth(point):
        low, high = (
            abs(f.value({**point, **{p: point[p] * 2**bits for p in case.p}})) for bits in (30, 40)
        )
        return None if low < precise.TINY**2 else QQ(round(0.8 * float((high / low).log2()))) / 8

    with or_refused(case):
        f = (
            case.draw()
            if case.random.random() < 0.5
            else apply("difference", *likely_identity(case))
        )
        claim, seen = f.element.order(), set()
        for number, value in enumerate(case.values(growth, MANY)):
            seen.update([] if value is None else [value])
            if number >= FEW and max(seen, default=0) == claim:
                break
        assert max(seen, default=0) == claim, f"{f.text} in {case.M}"


@FEW_KINDS
def test_rank(case):
    def jacobian_rank(point):
        rows = [[precise.derivative(f.value, v)(point) for v in case.variables] for f in functions]
        return precise.rank(rows)

    with or_refused(case):
        functions = [
            *likely_identity(case),
            *(case.draw(1) for _ in range(case.random.randrange(2))),
        ]
        elements = [f.element for f in functions]
        claim, seen = case.M.rank(elements), 0
        for number, value in enumerate(case.values(jacobian_rank, MANY // 5)):
            seen = max(seen, value)
            if number >= FEW and seen >= claim:
                break
        text = f"{[f.text for f in functions]} in {case.M}"
        assert seen == claim if claim.is_proved else seen >= claim, text
        assert claim.certificate.verify(elements)


@FEW_KINDS
def test_integrals(case):
    M, S = case.M, case.M.spherical()
    with or_refused(case):
        known = [M.hamiltonian(), *M.find_integrals(1, order=2)[:2], *M.known_integrals().values()]
        f, h = (S.multiplet(case.random.choice(known)) for _ in "fh")
        built = [
            f.conformal_integral(),
            f.descendant().conformal_integral(),
            f.couple(h, abs(f.spin() - h.spin())).conformal_integral(),
            f.bilinear_integral(f.spin()),
        ]
        conserved = case.shown(case.random.choice(built))
        check_vanishing(case, True, case.bracket(case.H, conserved).value, conserved.text)
        for other in (conserved, case.draw(), apply("difference", *likely_identity(case))):
            rate = precise.bracket(case.H.value, other.value, case.table)
            check_vanishing(case, M.is_integral(other.element), rate, other.text)


def monomial_rank(case, factors, rows, last=None):
    """Return the rank of some monomials as functions, with ``last`` beside them."""

    def row_at(point):
        values = [factor.value(point) for factor in factors]
        return [prod(map(pow, values, row), C(1)) for row in rows] + ([last(point)] if last else [])

    return precise.rank(list(case.values(row_at, 3 * len(rows) + 40)))


def constants(case, ring, count):
    """Return what the variables of a ring stand for, after its ``count`` functions."""
    found = []
    for name in ring.variable_names()[count:]:
        kind, _, rest = name.partition("_")
        if kind not in ("cos", "sin", "exp"):
            found.append(case.twin(SR.symbol(name)))
        else:
            angle, _, level = rest.partition("_over_")
            found.append(case.twin(getattr(SR.symbol(angle) / int(level or 1), kind)()))
    return found


def polynomial_value(polynomial, factors):
    terms = [(row, precise.number(c)) for row, c in polynomial.dict().items()]

    def value(point):
        values = [factor.value(point) for factor in factors]
        return sum(c * prod(map(pow, values, row)) for row, c in terms)

    return value


@FEW_KINDS
def test_relations(case):
    with or_refused(case):
        functions = list(likely_identity(case))
        ideal = case.M.relations([f.element for f in functions], max_weight=6, timeout=None)
        ring = ideal.ring()
        factors = functions + constants(case, ring, len(functions))
        text = f"{ideal} of {[f.text for f in functions]} in {case.M}"
        for relation in ideal.gens():
            check_vanishing(case, True, polynomial_value(relation, factors), text)
        # The monomials that the ideal leaves must be independent.
        rows = [
            row
            for row in product(range(3), repeat=len(factors))
            if sum(row) <= 3
            and ideal.reduce(monomial := ring.monomial(*row)) == monomial
            and (ideal.is_complete() or monomial.degree() <= ideal.weight_bound())
        ]
        assert any(monomial_rank(case, factors, rows) == len(rows) for _ in range(40)), text


def test_express(case):
    with or_refused(case):
        generators = [case.draw(1), case.draw(0)]
        factors = generators + list(map(case.twin, case.M.parameters()))
        first, second, third = (case.random.choice(factors) for _ in range(3))
        target = apply("product", first, second)
        target = case.rerouted(
            apply("sum", target, third) if case.random.random() < 0.5 else target
        )
        is_polynomial = case.random.random() < 0.7
        if not is_polynomial:
            target = apply(case.random.choice(["abs", "conjugate", "real"]), target)
        text = f"{target.text} in {[f.text for f in generators]} in {case.M}"
        try:
            found = case.M.express(target.element, [f.element for f in generators])
        except NotPolynomialError as error:
            if "weight" not in str(error):  # it is final
                rows = [row for row in product(range(3), repeat=len(factors)) if sum(row) <= 2]
                assert not is_polynomial, text
                assert monomial_rank(case, factors, rows, target.value) > monomial_rank(
                    case, factors, rows
                ), text
            return
        value = polynomial_value(found, generators + constants(case, found.parent(), 2))
        check_vanishing(case, True, lambda point: value(point) - target.value(point), text)
