"""Nodes are shared, so work on one element leaves every other as it was."""

import pytest
from sage.all import dumps, loads

from sage_conformal import models
from sage_conformal._observables.interpreter import graph


def state(element):
    nodes = graph(element._observable)
    return [(n.label, n.formula, n.commutes, n.belongs) for n in nodes]


@pytest.mark.parametrize("name", ["label", "formula", "commutes", "belongs"])
def test_a_node_cannot_be_assigned_to(name):
    with pytest.raises(AttributeError):
        setattr(models.calogero("A2").hamiltonian()._observable, name, None)


def test_a_variant_leaves_the_original_alone():
    M = models.calogero("B2")
    L = M(M.coordinates()[0] * M.momenta()[1])
    for F in (L, L * M.casimir(), (M.casimir() + L).sqrt()):
        before = state(F)
        variant = F._observable.with_facts(["D"]).presented(("A", "A"))
        assert state(F) == before
        assert M._element(variant) == F


def test_saving_again_gives_the_same_data():
    M = models.calogero("A3")
    f = M.spherical().multiplet(M.liouville_integrals()[1])
    for F in (f[-1.5], f.rotated(0.5), f.bilinear_integral(0.5), M.liouville_integrals()[1]):
        assert loads(dumps(F)).__reduce__() == F.__reduce__()


def test_a_multiplet_of_spin_zero_holds_the_same_root():
    M = models.calogero("E6")
    F = M.spherical().multiplet(M.liouville_integrals()[2])[0]
    root = M.spherical().multiplet((-M.casimir()).sqrt()).conformal_integral()
    assert (1 / (root.sqrt() + F)).order() == -3
