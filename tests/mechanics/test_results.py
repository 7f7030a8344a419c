"""Every result has a statement, a completeness, a certificate, a table and LaTeX."""

import pytest
from sage.all import dumps, latex, loads

from sage_conformal import models

M, N, LINE = models.calogero("A2"), models.neumann(), models.free_particle(1)
H = M.hamiltonian()
#: How each is made, whether it is complete, and a text that its table must hold.
RESULTS = {
    "search": (lambda: M.find_integrals(1), True, "these are all"),
    "generators": (lambda: N.minimal_generators(2), True, "2      the Casimir"),
    "independent": (lambda: M.spherical().independent_integrals(), True, "1 independent integral"),
    "catalog": (M.known_integrals, False, "I3    3"),
    "searched": (lambda: LINE.known_integrals(2), True, "P1    1      p1"),
    "empty": (lambda: N.integrals_of_order(1), True, "There are no entries."),
    "special": (lambda: N.special_parameters(1), True, "a1 - a2 = 0  2"),
    "rank": (lambda: M.rank([H, H**2]), True, "independent functions is 1"),
    "ideal": (lambda: M.relations([H, H**2]), True, "F2 = F1^2"),
    "partial ideal": (lambda: M.relations([H**2, H**3], 4), False, "up to weight 4"),
    "algebra": (M.symmetry_algebra, False, "{I3, W3} = "),
    "operator algebra": (LINE.quantum().symmetry_algebra, False, "H = 1/2*P1^2"),
    "operator relations": (lambda: LINE.quantum().symmetry_algebra().relations(), True, "0 = "),
    "charges": (lambda: M.quantum().spherical().minimal_generators(4), True, "the Casimir"),
    "named charges": (lambda: M.quantum().spherical().known_integrals(), True, "I     2"),
    "intertwiners": (lambda: M.quantum().intertwiners(), False, "g       3"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_the_shared_interface_survives_saving(name):
    build, is_complete, text = RESULTS[name]
    result = build()
    for copy in (result, loads(dumps(result))):
        table = " ".join(copy.table().splitlines())
        assert text in table and copy.statement in table
        assert bool(copy.is_complete) is is_complete
        assert (copy.certificate is not None) == (name in ("search", "independent", "rank"))
        assert latex(copy.table()) == copy.to_latex()
        assert copy.to_latex().count("{") == copy.to_latex().count("}")


def test_a_list_that_was_changed_still_has_a_table():
    found = M.find_integrals(1)
    found.append("a note")
    assert "'a note'" in found.table() and "nothing is claimed" in found.table()
