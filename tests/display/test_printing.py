"""Printing, typesetting and export."""

from sage.all import SR, latex, sin

from sage_conformal import SphericalMechanics, models


def test_a_huge_element_prints_a_summary():
    M = models.calogero("E8")
    J = M.spherical().multiplet(M.liouville_integrals()[-1]).linear_integral()
    assert repr(J) == "<J_15: function of order 30 in the momenta>"
    assert latex(J).startswith(r"\mathcal{J}_{15}") and len(latex(J)) < 100
    assert len(repr(models.free_particle(6).casimir() ** 4)) < 100


def test_typesetting_uses_the_users_variables(a3):
    assert latex(models.calogero("A1")).startswith("H = ") and "g^{2}" in latex(
        models.calogero("A1")
    )
    assert r"\theta" in latex(a3.S) and "g^{2}" in latex(a3.S)
    assert r"f_{3/2,-3/2} &= 3 \, \cos\left(\phi\right)" in latex(a3.cubic)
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
    t, p_t, E, g_short, gShort = SR.var("t p_t E g_short gShort")
    S = SphericalMechanics(p_t**2 + E * g_short * gShort / sin(t) ** 2, [t], [p_t])
    assert S.hamiltonian().to_mathematica() == "gShort*gShort0*varE/Sin[t]^2 + pT^2"
    assert S.hamiltonian().to_latex() == latex(S.hamiltonian().expression())
