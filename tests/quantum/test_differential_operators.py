"""Random operators, against Sage's own differentiation of the functions that they act on."""

from math import log2

import precise
import pytest
from random_operators import (
    DIFFERENTIAL_KINDS,
    KINDS,
    combination,
    commutator,
    hbar,
    product,
    value_at,
)
from sage.all import QQ, SR, I, exp, vector


@pytest.fixture(params=KINDS)
def kind(request):
    return request.param


def annihilates(case, act):
    psi = case.wave()
    return precise.is_close(value_at(act(psi) / psi, case.point()), 0)


def test_the_action(kind, random):
    case = kind(random)
    f, point = case.draw(), case.point()
    psi = random.choice([case.wave(), case.x[0] ** 3 * case.wave(I), 1 / (7 + case.x[-1] ** 2)])
    found, expected = (value_at(act(psi), point) for act in (f.operator, f.act))
    assert precise.is_close(found, expected), f"{f.text} on {psi} in {case.Q}"


def test_equality(kind, random):
    case = kind(random)
    f, g, h = case.draw(1, 2), case.draw(0, 1), case.draw(0, 1)
    leibniz = combination(product(commutator(f, g), h), 1, product(g, commutator(f, h)))
    for left, right in [
        (commutator(f, product(g, h)), leibniz),
        (product(f, g), product(g, f)),
        (product(f, product(g, h)), product(product(f, h), g)),
    ]:
        difference = combination(left, -1, case.rerouted(right))
        is_equal = annihilates(case, difference.act)
        assert (left.operator == right.operator) == is_equal, f"{difference.text} in {case.Q}"
        assert (not difference.operator) == is_equal
        assert not is_equal or hash(left.operator) == hash(right.operator)


def test_the_order(kind, random):
    """It is the growth of the action on ever shorter waves."""
    case = kind(random)
    f, point, k = case.draw(), case.point(), SR.symbol("wave_number")
    image = f.act(case.wave(I * k))
    low, high = (abs(value_at(image, point | {k: 2**bits})) for bits in (40, 100))
    expected = 0 if high < precise.TINY else round(log2(high / low) / 60)
    assert f.operator.order() == expected, f"{f.text} in {case.Q}"


def test_values_of_parameters(kind, random):
    case = kind(random)
    f, psi, point = case.draw(), case.wave(), case.point()
    values = {v: QQ(random.randrange(1, 9)) / 2 for v in case.Q.parameters()}
    values = dict(random.sample(list(values.items()), min(len(values), random.choice([1, 2]))))
    found, expected = f.operator.subs(values), f.act(psi)
    text = f"{f.text} at {values} in {case.Q}"
    assert precise.is_close(value_at(found(psi), point), value_at(expected, point | values)), text
    assert found.parent() is case.Q.subs(values)


def test_integrals(kind, random):
    """A coupling of multiplets is conserved, and ``is_integral`` is right of others too."""
    case = kind(random)
    Q, psi, point = case.Q, case.x[0] ** 3 / (7 + case.x[-1]), case.point()
    known = [A for A in Q.known_integrals(2).values() if A.order() <= 3]
    f, h = (Q.spherical().multiplet(random.choice(known)) for _ in "fh")
    J = f.couple(h, abs(f.spin() - h.spin())).conformal_integral()
    sides = J(case.H.act(psi)), case.H.act(J(psi))
    assert precise.is_close(*(value_at(side, point) for side in sides)), f"{J} in {Q}"
    for other in (case.draw(1, 2), case.draw(0), case.rerouted(case.H)):
        is_conserved = annihilates(case, commutator(case.H, other).act)
        assert Q.is_integral(other.operator) == is_conserved, f"{other.text} in {Q}"


@pytest.mark.parametrize("kind", DIFFERENTIAL_KINDS)
def test_the_classical_limit(kind, random):
    """It is the factor that exp(i p x / hbar) gains for a tiny hbar."""
    while hbar not in (case := kind(random)).Q.parameters():
        pass
    f, point = case.draw(), case.point()
    momenta = dict(zip(case.Q.momenta(), case.x.subs(case.point()), strict=True))
    psi = exp(I * vector(momenta.values()) * case.x / hbar)
    expected = value_at(f.act(psi) / psi, point | {hbar: QQ(2) ** -300})
    found = value_at(f.operator.classical_limit().expression(), point | momenta)
    assert precise.is_close(found, expected), f"{f.text} in {case.Q}"
