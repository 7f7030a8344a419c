"""Printing, typesetting and export."""

from random import Random

import paper_formulas as paper
import pytest
from sage.all import CC, QQ, SR, I, cos, cosh, exp, function, latex, sin, sinh, sqrt, tan, tanh

from sage_conformal import ConformalMechanics, SphericalMechanics, models

t, f, pt, pf, a, b, k = SR.var("t f pt pf a b k")


def test_a_huge_element_prints_a_summary():
    M = models.calogero("E8")
    J = M.spherical().multiplet(M.liouville_integrals()[-1]).linear_integral()
    assert repr(J).startswith("<J_15: function of order 30 in the momenta, an estimated 10^")
    assert "too large for .expression()" in repr(J)
    assert latex(J).startswith(r"\mathcal{J}_{15}") and len(latex(J)) < 200


def test_a_summary_has_the_size_and_the_call():
    F = (models.free_particle(6).casimir() ** 3).expand()
    terms = len(F.expression().expand().operands())
    assert repr(F) == f"<function of order 6 in the momenta, {terms:,} terms; see .expression()>"


def test_typesetting_uses_the_users_variables(a3):
    assert latex(models.calogero("A1")).startswith("H = ") and "g^{2}" in latex(
        models.calogero("A1")
    )
    assert r"\theta" in latex(a3.S) and "g^{2}" in latex(a3.S)
    assert rf"f_{{3/2,-3/2}} &= {latex(paper.F_CUBIC)}" in latex(a3.cubic)
    relation = latex(a3.S.relations(a3.integrals))
    assert (
        r"\sqrt{6}" in relation
        and r"{\mathcal{I}}^{2} {g}^{2}" in relation
        and "proved complete" in relation
    )
    assert r"\{I_{\mathrm{3}}, W_{\mathrm{3}}\} &= -24" in latex(
        models.calogero("A2").symmetry_algebra()
    )


def test_every_result_typesets_with_balanced_braces(a3):
    results = [
        a3.M,
        a3.S,
        a3.J2,
        a3.I3,
        a3.quartic,
        a3.S.independent_integrals(),
        a3.S.minimal_generators(6),
        models.calogero("E8"),
        models.calogero("E8").spherical(),
    ]
    for result in results:
        text = str(latex(result)).replace(r"\{", "").replace(r"\}", "")
        assert text.count("{") == text.count("}") and len(text) < 10_000


def test_a_mirror_is_written_in_all_the_coordinates():
    M = models.calogero("A2")
    x1, _, x3 = M.coordinates()
    assert str(M(1 / (x1 - x3)) * 2) == "2/(x1 - x3)"


def test_exports(a3):
    assert a3.M(a3.J2.to_sympy()) == a3.J2
    assert a3.S(a3.J2.to_sympy("spherical")) == a3.J2
    p_t, E, g_short, gShort = SR.var("p_t E g_short gShort")
    S = SphericalMechanics(p_t**2 + E * g_short * gShort / sin(t) ** 2, [t], [p_t])
    assert S.hamiltonian().to_mathematica() == "gShort*gShort0*varE/Sin[t]^2 + pT^2"
    assert S.hamiltonian().to_latex() == latex(S.hamiltonian().expression())


def test_section_four_is_as_in_the_paper(a3):
    for element, printed in ((a3.cubic[-1.5], paper.F_CUBIC), (a3.quartic[-2], paper.F_QUARTIC)):
        assert str(element.expression("spherical")) == str(printed)
    assert len(str(a3.I.expression("spherical"))) <= len(str(paper.Z4))
    J2 = a3.J2.expression("spherical")
    assert str(J2).count("sqrt(6)") == 1
    assert len(str(J2.subs(g=0))) <= len(str(paper.J2_FREE))
    for printed, powers in ((paper.K2, (1, 1)), (paper.K3, (0, 2))):
        part = J2.coefficient(paper.g, 2).coefficient(paper.p_theta, powers[0])
        assert len(str(part.coefficient(paper.p_phi, powers[1]))) <= 1.5 * len(str(printed))
    assert "(Jb = 1/3*I^3 + (2/3*sqrt6)*I*J2 + 1/3*Ja + 4*I^2*g^2)" in repr(
        a3.S.relations(a3.integrals)
    )
    assert r"J_{\mathrm{b}} &= \frac{1}{3}" in latex(a3.S.relations(a3.integrals))


def test_each_wall_of_the_cubic_integral_stands_once(a3):
    assert str(a3.I3).count("g^2") == 6 and "x1^2" not in str(a3.I3)


@pytest.mark.parametrize(
    "potential",
    [
        a / sin(3 * t) ** 2,
        a / cos(5 * t / 2) ** 2,
        a / cos(k * t) ** 2 + b / sin(k * t) ** 2,
        a / sin(t + b) ** 2,
        a / (1 + sin(t)),
        a * sin(f - 2 * t),
        a / sinh(t) ** 2 + b / cosh(t) ** 2,
        a * tanh(t / 2) ** 2,
        a / sinh(f - t) ** 2,
        function("V")(tan(t)),
        a * sqrt(b + 1 / sin(t) ** 2),
        a * exp(2 * t) + b * exp(-t),
        a * exp(3 * I * t),
        a / (cos(t) * sin(f)) ** (QQ(2) / 3),
    ],
    ids=str,
)
def test_a_potential_comes_back_as_typed(potential):
    S = SphericalMechanics(pt**2 + pf**2 + potential, [t, f], [pt, pf])
    assert str(S.hamiltonian() - S(pt) ** 2 - S(pf) ** 2) == str(potential)


def test_any_short_form_has_the_value_of_the_long_one(seed):
    random, S = Random(seed), SphericalMechanics(pt**2 + pf**2, [t, f], [pt, pf])
    for _ in range(15):
        kinds = random.choice([(sin, cos), (sin, cos, sinh), (sinh, cosh, exp)])

        def term(kinds=kinds):
            t_part, f_part = (random.choice(kinds)(v * random.choice((1, 2, 3))) for v in (t, f))
            return random.choice((1, -2, 3, a, sqrt(2), I)) * t_part * random.choice((1, f_part))

        typed = (term() + term() + random.randrange(2)) / (term() + random.randrange(2))
        point = {v: CC(random.uniform(0.2, 2)) for v in (t, f, a)}
        written = (S(typed) * 2).expression()
        assert abs(CC(written.subs(point) / typed.subs(point)) - 2) < 1e-6, typed


def test_symbolic_masses_leave_the_kinetic_term_alone():
    m1, m2, x, y = SR.var("m1 m2 x y")
    M = ConformalMechanics(pt**2 / (2 * m1) + pf**2 / (2 * m2) + a / (x - y) ** 2, [x, y], [pt, pf])
    assert M.casimir().expression("spherical").subs(a=0) == paper.p_phi**2


def test_a_wall_that_is_no_pole_is_not_shown():
    x, y = SR.var("x y")
    M = ConformalMechanics((pt**2 + pf**2) / 2 + a / (x * y), [x, y], [pt, pf])
    assert str(M.spherical().multiplet_from_leading(1, 1).conformal_integral()) == str(
        pt**2 + pf**2 + 2 * a / (x * y)
    )


def test_a_multiplet_is_typeset_in_one_chart():
    M = models.free_particle(2)
    x1, x2 = M.coordinates()
    S = M.spherical()
    typed = S.multiplet_from_leading(((x1 + x2) ** 2 + x1 * x2) / (x1**2 + x2**2), 1)
    for multiplet in (typed, S.multiplet(2 * M.hamiltonian()), S.multiplet(M.casimir())):
        assert "x_" not in latex(multiplet) and r"\phi" in latex(multiplet)
