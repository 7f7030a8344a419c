"""Classical limits of operators, also where reflections or poles in hbar cancel."""

import pytest
from sage.all import I, sqrt, var

from sage_conformal import models

x1, x2, hbar = var("x1 x2 hbar")


def test_classical_limits():
    M = models.calogero("B3")
    Q, (_, F, _) = M.quantum(), M.liouville_integrals()
    A, B = Q.liouville_integrals()[1], Q.casimir() * Q.boost()
    expected = F.bracket(M.casimir() * M.boost())
    assert (I / hbar * (A * B - B * A)).classical_limit() == expected
    assert ((A * B + 1 - (B * A).expand() - 1) * I / hbar).classical_limit() == expected
    assert Q(F).classical_limit() == F and Q(M.hamiltonian()) != Q.hamiltonian()
    with pytest.raises(ValueError, match="no classical limit"):
        (A / hbar).classical_limit()
    with pytest.raises(ValueError, match="hbar is 1 here"):
        M.quantum(hbar=1).hamiltonian().classical_limit()


def test_limits_and_values_where_reflections_or_poles_cancel():
    M = models.calogero("B2")
    Q = M.quantum()
    H, s, (L,) = Q.hamiltonian(), Q.reflection(x1), Q.spherical().dunkl_angular_momenta().values()
    assert (s * H * s).classical_limit() == M.hamiltonian()
    assert s(sqrt(x1**2) / x1).subs(x1=2) == -1
    with pytest.raises(ValueError, match="no classical limit"):
        L.bracket(x1).restricted().classical_limit()
    strength, _ = M.parameters()
    slope = ((H - H.subs({strength: 0})) / strength).subs({strength: 0})
    assert slope == -hbar * (1 / x1**2 + 1 / x2**2) / 2
