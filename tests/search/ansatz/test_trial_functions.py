"""Killing tensors as top parts, and lower parts with roots, logarithms or unknown functions."""

import pytest
from sage.all import QQ, binomial, function, sin, sqrt
from systems import f, flat, pf, px, py, sphere, t, x

from sage_conformal import models


@pytest.mark.parametrize("dimension, order", [(2, 5), (3, 3), (4, 2)])
def test_killing_tensors_of_round_spheres(dimension, order):
    """The formula of Delong, Takeuchi and Thompson."""
    n = dimension
    counts = [binomial(n + k, k + 1) * binomial(n + k - 1, k) // n for k in range(order + 1)]
    found = models.free_particle(n + 1).spherical().find_integrals(order)
    assert found.is_complete
    assert [F.order() for F in found] == [k for k, m in enumerate(counts) for _ in range(m)]


def test_unknown_functions():
    V, W = function("V"), function("W")
    assert len(sphere(function("U")(t, f)).find_integrals(4)) == 3
    found = sphere(V(t) + W(f) / sin(t) ** 2).find_integrals(2)
    assert found.is_complete and found[2] == pf**2 + W(f)


def test_a_logarithm_leaves_a_gap():
    """The other integral is p_y - log(x)."""
    found = flat(0, brackets={(px, py): 1 / x}).find_integrals(1)
    assert (found, found.upper_bound, found.is_complete) == ([1], 2, False)
    assert "found 1 of at most 2" in repr(found) and found.certificate.verify(found)


def test_a_root_in_a_bracket():
    found = flat(0, brackets={(px, py): sqrt(x)}).find_integrals(1)
    assert found.is_complete and found[1] == py - 2 * x ** QQ("3/2") / 3
