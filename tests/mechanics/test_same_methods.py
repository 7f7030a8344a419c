"""Every system has every method, and the advice of one that does not apply can be followed."""

import inspect
import re

import pytest

from sage_conformal import models


def systems_of(M):
    S = M.spherical()
    return {"H": M, "I": S, "radial": S.coulomb(1), "QH": M.quantum(), "QI": S.quantum()}


SYSTEMS = systems_of(models.calogero("A2"))
NAMES = sorted({name for X in SYSTEMS.values() for name in dir(X) if name[0] != "_"})


def followed(system, advice):
    """Return the method that a chain of calls, such as ``spherical().ring(...)``, ends with."""
    *steps, last = re.findall(r"(\w+)\((omega|\.\.\.|)\)", advice)
    for name, argument in steps:
        system = getattr(system, name)(*[1] * bool(argument))
    assert last[0] in dir(system)
    return getattr(system, last[0])


@pytest.mark.parametrize("kind", SYSTEMS)
def test_a_method_of_another_system_names_the_way_there(kind):
    system = SYSTEMS[kind]
    missing = sorted(set(NAMES).difference(dir(system)))
    assert len(missing) > 10
    for name in missing:
        with pytest.raises(
            NotImplementedError, match=f"{name} is not offered here, since"
        ) as error:
            getattr(system, name)()
        method = followed(system, str(error.value).rpartition("; use ")[2])
        assert method.__name__ == name
        parameters = inspect.signature(method).parameters.values()
        if name in ("casimir", "curvature", "degrees", "hbar", "ring", "independent_integrals"):
            assert all(p.default is not p.empty for p in parameters) and method() is not None


def test_no_advice_leads_to_another_refusal():
    with pytest.raises(NotImplementedError, match=r"start from models\.calogero"):
        models.neumann().energy(1)
    with pytest.raises(
        NotImplementedError, match=r"no quantum counterpart, and quantum\(\) says why"
    ):
        models.ttw(2).hbar()
    with pytest.raises(ValueError, match=r"use integrals_of_order\(order\)"):
        models.neumann().hilbert_series()
    with pytest.raises(NotImplementedError, match="which leaves out the radial potential"):
        SYSTEMS["radial"].find_integrals(2)
    Q = SYSTEMS["QH"]
    with pytest.raises(NotImplementedError, match="classical_limit"):
        Q.rank([Q.hamiltonian()])
    assert (
        Q.classical().rank([Q.hamiltonian().classical_limit(), Q.casimir().classical_limit()]) == 2
    )


@pytest.mark.parametrize("kind", ["radial", "QH", "QI"])
@pytest.mark.parametrize("name", ["integrals_of_order", "minimal_generators", "centralizer"])
def test_integrals_by_order_are_refused_where_nothing_bounds_them(kind, name):
    system = systems_of(models.inverse_squares(2))[kind]
    with pytest.raises(NotImplementedError, match=r"use known_integrals\(\)"):
        getattr(system, name)(*[system.hamiltonian()] * (name == "centralizer"), 2)
    assert system.hamiltonian() in system.known_integrals().values()
