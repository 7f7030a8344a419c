"""Recorded facts and shortcuts, on inputs at which their hypotheses fail."""

import precise
import pytest
from audit import FalseFactError
from marks import long
from precise import C
from sage.all import AA, QQ, SR, I, PolynomialRing, QQbar, cos, pi, sin, sqrt, vector

from sage_conformal import ConformalMechanics, RankCertificate, models
from sage_conformal._observables.facts import SPHERICAL_INTEGRAL

x, y, px, py, r, pr, t, pt, a, b = SR.var("x y px py r pr t pt a b")
HALF = QQ(1) / 2


def plane(potential):
    return ConformalMechanics((px**2 + py**2) / 2 + potential, [x, y], [px, py])


def vanishes_over_the_complex_numbers(ideal, relation):
    """Return whether a symbolic polynomial is in the ideal, with all numbers in QQbar."""
    ring = PolynomialRing(QQbar, ideal.ring().variable_names())
    converted = [ring({row: QQbar(c) for row, c in f.dict().items()}) for f in ideal.gens()]
    return relation(*ring.gens()) in ring.ideal(converted)


def test_the_audit_catches_a_false_fact(audit):
    M = plane(a / x**2)
    M(py)._observable.with_facts(["H"])
    assert audit.checked
    with pytest.raises(FalseFactError, match="family H"):
        M(px)._observable.with_facts(["H"])


def test_the_audit_catches_a_false_radial_fact(audit, monkeypatch):
    M = plane(a / x**2)
    O, F = M.spherical().oscillator(b), M(py**2)._observable
    J = O.radial_integral(py**2)._observable.deferred()
    with pytest.raises(FalseFactError, match="family H'"):
        F.with_facts([O._hamiltonian.family])
    # A sum inherits the fact if its other terms are taken for spherical integrals.
    monkeypatch.setattr(F, "_commutes", SPHERICAL_INTEGRAL)
    J + F
    with pytest.raises(FalseFactError, match="family H'"):
        audit.drain()


@pytest.mark.parametrize("g", [1 / a, a / b, 1 / sqrt(a), abs(a), (a + 1) / a], ids=str)
def test_the_papers_relation_with_a_coupling_that_is_a_fraction(g):
    M = models.calogero("D3", g=g)
    S, (_, I3, I4) = M.spherical(), M.liouville_integrals()
    cubic, quartic = S.multiplet(I3), S.multiplet(I4 - M.hamiltonian() ** 2)
    functions = [S.hamiltonian(), sqrt(6) * quartic.linear_integral()]
    ideal = S.relations([*functions, *map(cubic.bilinear_integral, (HALF, 3 * HALF))])
    casimir, J, Ja, Jb, *_ = ideal.ring().gens()
    top, bottom = map(ideal.ring(), (g**2).simplify_real().numerator_denominator())
    paper = bottom * (Jb - Ja / 3 - 2 * J * casimir / 3 - casimir**3 / 3) - 4 * top * casimir**2
    assert ideal == ideal.ring().ideal(paper) and ideal.is_complete()


def test_a_denominator_of_a_coupling_is_kept():
    M = models.calogero("A2", g=1 / a)
    ideal = M.relations([M.casimir(), a**2 * M.casimir()])
    A, B, c = ideal.ring().gens()
    assert ideal == ideal.ring().ideal(B - c**2 * A)


def test_weights():
    M = models.calogero("A1")
    assert str(M.express(M.casimir() * M.dilatation(), {"D": M.dilatation()})) == "D*g^2"
    S = models.calogero("A2", g=1).spherical()  # a weight of the chart is none of the coordinates
    u, Q = map(S, S.ring().gens())
    shift = S((Q + Q.conjugate()).expression())
    assert str(S.express(Q * u, [u, Q + shift, shift], max_weight=3)) == "F1*F2 - F1*F3"


def test_a_dilatation_that_turns_the_angle():
    H = (pr + pt / r) ** 2 / 2 + pt**2 / (2 * r**2)
    M = ConformalMechanics(H, [r, t], [pr, pt])
    table = {("pr", "r"): lambda point: 1, ("pt", "t"): lambda point: 1}
    found = [F for spin in (0, HALF, 1) for F in M.find_integrals(spin, order=2)]
    assert len(found) == 4  # 1, pt, pt^2 and H
    for F in found:
        rate = precise.bracket(precise.compiled(H), precise.compiled(F.expression()), table)
        assert precise.is_close(rate({"r": C(2), "t": C(3), "pr": C(5), "pt": C(7)}), 0)
    assert not M.is_integral(pr * cos(t) - pt * sin(t) / r) and cos(t) not in M.spherical()
    with pytest.raises(ValueError, match="moves more than the radius"):
        M.spherical().ring()


def test_a_top_part_with_a_kinetic_term_that_is_not_constant():
    M = plane((x * py - y * px) ** 2 / (x**2 + y**2))
    with pytest.raises(ValueError, match="no conserved function"):
        M.liouville_integral(px**2 + py**2)


def test_numbers_in_relations():
    M = models.free_particle(2)
    p = M.momenta()[0]
    for root, square in ((sqrt(-I), -I), (sqrt(I), I), (-I * 2 ** (QQ(1) / 4), -sqrt(2))):
        ideal = M.relations([root * p, p**2])
        assert vanishes_over_the_complex_numbers(ideal, lambda A, B, c=square: A**2 - QQbar(c) * B)


def test_a_number_is_not_named_like_a_parameter():
    for name, number in (("a", 2 ** (QQ(1) / 3)), ("i", I), ("sqrt2", sqrt(2))):
        M = plane((symbol := SR.symbol(name)) / x**2)
        for ring in (
            M.relations([(number + symbol) * py, py]).ring(),
            (M.casimir() * number).polynomial().parent(),
        ):
            assert name in ring.variable_names() and ring.base_ring().variable_name() != name


def test_primality_is_over_the_field_of_the_functions():
    M = models.free_particle(5)
    p = M.momenta()
    products = [p[i] * p[(i + 1) % 5] for i in range(5)]
    ideal = M.relations([*(q**2 for q in p), sqrt(2) * products[0], *products[1:]])
    X0, X1, X2, X3, X4 = ideal.ring().gens()[5:]
    Y4, root = ideal.ring().gen(4), ideal.base_ring().gen()
    assert QQbar(root) == QQbar(sqrt(2))
    assert X0 * X2 * Y4 - root * X1 * X3 * X4 in ideal and ideal.is_complete()


@pytest.mark.parametrize("exponents", [(3, 4, 5), (4, 5, 6, 7), (5, 6, 7)], ids=str)
def test_an_ideal_of_the_right_dimension_need_not_be_complete(exponents):
    """For these monomial curves, the lowest relations cut out a curve with other components."""
    M = models.free_particle(1)
    ideal = M.relations([M.momenta()[0] ** e for e in exponents])
    source, line = PolynomialRing(QQ, ideal.ring().variable_names()), PolynomialRing(QQ, 1, "p")
    kernel = source.hom([line.gen() ** e for e in exponents]).kernel()
    assert source.ideal(list(map(source, ideal.gens()))) == kernel and ideal.is_complete()


def test_a_certificate_respects_algebraic_numbers():
    M = models.free_particle(2)
    (p, q), c = M.momenta(), cos(pi / 11)
    certificate = M.rank([p, q]).certificate
    assert not certificate.verify([M(p + c * q), M(c * p + (cos(2 * pi / 11) + 1) * q / 2)])
    assert certificate.verify([M(p), M(c * q)]) and certificate.verify([M(p), M(sqrt(17 * q))])
    composite = RankCertificate(certificate.point, 15, 2)
    assert not composite.verify([M(p + q), M(sqrt(2) * (p + q))])


@pytest.mark.long
def test_the_known_integrals_are_not_claimed_to_be_all():
    algebra = plane(a / x**2).symmetry_algebra()
    assert list(algebra.generators().values())[1] == py
    assert algebra.is_closed() and not algebra.is_complete() and "up to order" in repr(algebra)


def test_a_centralizer_leaves_out_what_cancellation_gives():
    S = models.calogero("A3").spherical()
    casimir, J = S.minimal_generators(4)
    for given in (J + casimir**3, J * S.parameters()[0] + casimir**4):
        assert list(S.centralizer(given, 8)) == []
    (found,) = S.centralizer(J * casimir, 4)  # J is no polynomial in I and I J
    assert S.rank([casimir, J, found]) == 2 == S.rank([casimir, found])


def test_a_centralizer_with_a_root_in_the_coupling():
    S = models.calogero("D3", g=sqrt(3 + a)).spherical()
    assert [F.order() for F in S.centralizer(S.hamiltonian(), 4)] == [4]


def test_commuting_integrals_count_the_casimirs_of_the_bracket():
    s, u = SR.var("s1 s2 s3"), SR.var("u1 u2 u3")
    brackets = {(v[i], v[i - 2]): v[i - 1] for v in (s, u) for i in range(3)}
    exchange = vector(s) * vector(u)
    S = ConformalMechanics(px**2 / 2 + exchange / x**2, [x], [px], brackets).spherical()
    given = [s[2] + u[2], *(sum(c**2 for c in v) for v in (s, u))]
    three, four = S.commuting_integrals(given[:2]), S.commuting_integrals(given)
    assert (len(three), three.is_complete, len(four), four.is_complete) == (3, False, 4, True)


@pytest.mark.parametrize("name", ["D3", long("E6")])
def test_commuting_integrals_from_a_list_with_the_hamiltonian(name):
    M = models.calogero(name)
    given, default = map(M.spherical().commuting_integrals, (M.liouville_integrals(), None))
    assert list(map(hash, given)) == list(map(hash, default))


@pytest.mark.long
def test_algebraic_numbers_are_exported_exactly():
    sympy = pytest.importorskip("sympy")
    H = models.calogero("A1", g=AA(2) ** (QQ(1) / 3)).hamiltonian()
    assert "2^(2/3)" in H.to_mathematica() and not H.to_sympy().atoms(sympy.Float)
    (root,) = QQ["z"]([-1, -1, 0, 0, 0, 1]).roots(AA, multiplicities=False)
    F = plane(0)(x) * root
    assert F.to_sympy() == sympy.Symbol("x") * sympy.Poly(
        [1, 0, 0, 0, -1, -1], sympy.Symbol("x")
    ).root(0)
    assert F.parent()(F.to_sympy()) == F and "Root[{#1^5 - #1 - 1 &, 1.167" in F.to_mathematica()
