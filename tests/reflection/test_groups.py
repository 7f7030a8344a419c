"""Cartan types and the degrees of their groups."""

import numpy
import pytest
from sage.all import CartanType, CoxeterGroup

from sage_conformal import models


@pytest.mark.parametrize(
    "value",
    ["D3", "d3", "D_3", " D3 ", ["D", 3], ("d", numpy.int64(3)), CartanType("D3"), [["D", 3]]],
    ids=repr,
)
def test_cartan_types(value):
    assert models.calogero(value) is models.calogero("D3")


@pytest.mark.parametrize(
    "first, second",
    [
        ("I2(7)", ["I", 7]),
        ("i_2(7)", CartanType(["I", 7])),
        ("H2", "I2(5)"),
        ("A1 x B2", CartanType("A1xB2")),
        ("A1xB2", ["A1", ["B", 2]]),
        ("H3", CartanType("H3")),
    ],
    ids=repr,
)
def test_other_cartan_types(first, second):
    assert models.calogero(first) is models.calogero(second)


@pytest.mark.parametrize("name", ["A3", "B3", "D5", "F4", "H3"])
def test_degrees(name):
    assert sorted(models.calogero(name).degrees()) == sorted(CoxeterGroup(name).degrees())
