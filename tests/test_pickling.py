"""Results that travel between processes."""

import pickle
import subprocess
import sys

import numpy
import pytest
import stored_objects
from sage.all import dumps, loads

from sage_conformal import models

POOL = """
import multiprocessing
from sage.all import QQ, cos, pi, sqrt
from sage_conformal import models

def work(kind):
    M, P = models.calogero("H3"), models.free_particle(1)
    if kind == "ideal":
        return P.relations([P.momenta()[0] * number for number in (sqrt(2), 2 ** QQ("1/3"))])
    return M.hamiltonian() * cos(pi / 7) if kind == "number" else M.liouville_integrals()[1]

kinds = ["element", "number", "ideal"]
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.map_async(work, kinds, 1).get(100) == list(map(work, kinds)))
"""
NAMED = r"""
import sys
from sage.all import function, latex, load, save, var
from sage_conformal import SphericalMechanics
if sys.argv[1] == "save":
    t, p, k = var("t", latex_name=r"\vartheta"), var("p"), var("k", latex_name=r"\varkappa")
    V = function("V", latex_name=r"\mathcal{V}")
    save(SphericalMechanics(p**2 + k * V(t), [t], [p]).hamiltonian(), sys.argv[2])
else:
    var("k", latex_name="K")
    print(latex(load(sys.argv[2])))
"""


def output(*arguments):
    return subprocess.check_output([sys.executable, "-c", *arguments], text=True)


@pytest.mark.long
def test_a_pool_returns_what_needs_number_fields():
    assert output(POOL) == "True\n"


@pytest.mark.long
def test_saved_variables_keep_their_latex(tmp_path):
    output(NAMED, "save", path := tmp_path / "named.sobj")
    shown = output(NAMED, "load", path)
    assert all(name in shown for name in (r"\mathcal{V}", r"\vartheta", "{K}"))


def test_a_numerical_function_pickles():
    function = models.conformal_particle().hamiltonian().numerical(g=numpy.array([2, 4]))
    copy = pickle.loads(pickle.dumps(function))
    assert copy([2], [1]).tolist() == [1, 2.5] and copy == function
    assert copy != models.conformal_particle().hamiltonian().numerical(g=2)


@pytest.mark.long
def test_results_equal_their_copies_and_no_others():
    objects = stored_objects.build()
    for name, value in objects.items():
        assert loads(dumps(value)) == value, name
    M = models.calogero("A2", g=1)
    assert M.symmetry_algebra() == M.symmetry_algebra() != M.symmetry_algebra().simplified()
    assert M.symmetry_algebra() != M.spherical().symmetry_algebra()
    assert M.symmetry_algebra() != models.calogero("A2", g=2).symmetry_algebra()
    first, again, longer = (M.trajectory((1, 0, -1), (0, 0, 0), duration=t) for t in (1, 1, 2))
    assert first == again != longer and len({first, again}) == 1


@pytest.mark.parametrize("render", [repr, lambda element: element._latex_()])
def test_a_long_formula_is_not_printed_to_be_measured(render, monkeypatch):
    from sage_conformal._display import elements

    monkeypatch.setattr(elements, "str", None, raising=False)
    assert "2,000 terms" in render(models.calogero("I2(997)").hamiltonian())
