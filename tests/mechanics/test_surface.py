"""The public names: few enough to complete, and each with an example."""

import inspect

import pytest

import sage_conformal
from sage_conformal import models, quantum, so3, storage


def test_tab_completion_is_short(a3):
    for instance, most in (
        (a3.M, 50),
        (a3.S, 50),
        (a3.J2, 35),
        (a3.cubic, 25),
        (a3.cubic.module(), 25),
        (models, 25),
        (sage_conformal, 27),
        (a3.M.quantum(), 50),
        (a3.S.quantum(), 50),
        (a3.S.quantum().hamiltonian(), 35),
        (a3.S.coulomb(1), 50),
    ):
        names = [name for name in dir(instance) if not name.startswith("_")]
        assert 5 < len(names) < most
        assert all(hasattr(instance, name) for name in names)


def public_calls():
    for module in (sage_conformal, models, quantum, so3, storage):
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                yield name, value
            for cls in value.__mro__ if inspect.isclass(value) else ():
                if cls.__module__.startswith("sage_conformal"):
                    members = vars(cls).items()
                    yield from (
                        (f"{name}.{key}", f)
                        for key, f in members
                        if key[0] != "_" and inspect.isroutine(f)
                    )


@pytest.mark.parametrize(
    "name, call",
    dict(public_calls()).items(),
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_public_call_has_an_example(name, call):
    assert "EXAMPLES::" in call.__doc__ and "sage: " in call.__doc__
