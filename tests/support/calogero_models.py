"""Cartan types, spherical systems and points that the tests of Calogero models share."""

from random import Random

from sage.all import QQ

from sage_conformal import models

SMALL = [
    "A2",
    "A3",
    "A4",
    "B2",
    "B3",
    "B4",
    "C2",
    "C3",
    "C4",
    "D3",
    "D4",
    "F4",
    "G2",
    "H3",
    "I2(3)",
    "I2(5)",
    "I2(6)",
    "I2(8)",
]
LARGE = ["A7", "B6", "C5", "D5", "D6", "E6", "E7", "E8", "H4"]
QUICK = ["A2", "A3", "B2", "B3", "C3", "D3", "D4", "G2", "I2(5)", "I2(6)"]
PRODUCTS = ["D2", "A1xA1xA1", "A1xB2", "A2xI2(5)", "I2(2)", "B1xG2"]


def spherical(name, **couplings):
    return models.calogero(name, **couplings).spherical()


def generic_point(M):
    """Return a point on the span, by the projection that the gradient makes."""
    random, size = Random(2), len(M.coordinates())
    linear = M(sum(random.randint(-500, 500) * v for v in M.coordinates() + M.momenta()))
    free = models.calogero(M._space.model.group.name, g=0)
    values = free(linear.expression()).gradient([0] * size, [0] * size)
    return (
        values[:size],
        values[size:],
        {str(g): QQ(i + 2) / 3 for i, g in enumerate(M.parameters())},
    )
