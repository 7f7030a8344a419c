"""The potential from the mirrors of a Calogero model, and charts that are built on demand."""

from sage.all import SR

from sage_conformal import models


def test_products_have_a_coupling_for_each_orbit():
    M = models.calogero("A1xA1xA1")
    x, p = M.coordinates(), M.momenta()
    potential = sum(g**2 / (x[2 * i] - x[2 * i + 1]) ** 2 for i, g in enumerate(M.parameters()))
    assert [str(g) for g in M.parameters()] == ["g1", "g2", "g3"]
    assert M.hamiltonian() == sum(a**2 for a in p) / 2 + potential


def test_the_dihedral_model_in_angles():
    phi, p_phi, g = SR.var("phi p_phi g")
    for m in (3, 4, 7):
        assert (
            models.calogero(["I", m], g=g).casimir()
            == p_phi**2 + m**2 * g**2 / (m * phi).sin() ** 2
        )


def test_building_a_model_waits_for_no_chart():
    M = models.calogero("A40")
    J = M.spherical().multiplet(M.liouville_integrals()[1]).bilinear_integral(1 / 2)
    assert (J.order(), J.spin()) == (6, 0)
    assert "coefficients" not in vars(M._space.model.geometry)
