import subprocess
import sys

import pytest
from sage.all import GF, PowerSeriesRing, prod

from sage_conformal._reflection.conjugacy import spectra
from sage_conformal._reflection.group import group

#: From Humphreys, Reflection Groups and Coxeter Groups, section 3.7.
DEGREES = {
    ("G", 2): (2, 6),
    ("H", 3): (2, 6, 10),
    ("F", 4): (2, 6, 8, 12),
    ("H", 4): (2, 12, 20, 30),
    ("E", 6): (2, 5, 6, 8, 9, 12),
    ("E", 7): (2, 6, 8, 10, 12, 14, 18),
    ("E", 8): (2, 8, 12, 14, 18, 20, 24, 30),
}


@pytest.mark.parametrize("factor", DEGREES, ids=str)
def test_the_classes_give_the_series_of_the_invariants(factor):
    """This is Molien's formula, modulo a prime that has all the eigenvalues."""
    field = GF(prime := 2521)
    t, root = PowerSeriesRing(field, "t", default_prec=200).gen(), field.multiplicative_generator()
    average = sum(
        field(share.numerator)
        / share.denominator
        / prod(1 - root ** int(turn * (prime - 1)) * t for turn in turns)
        for turns, share in spectra(group((factor,), False)).items()
    )
    assert average == 1 / prod(1 - t**degree for degree in DEGREES[factor])


@pytest.mark.long
def test_gap_is_not_started():
    script = (
        "import sys; from sage_conformal import models; sys.modules['sage.libs.gap.libgap'] = None;"
        "print(models.calogero('H3xF4').spherical().integral_counts(2))"
    )
    # The three quadratic invariants: the Casimir of each factor, and the sum of the other L_ij^2.
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[1, 0, 3]\n"
