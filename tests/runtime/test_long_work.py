"""Limits, interruption and progress bars."""

import io
import subprocess
import sys

import pytest

from sage_conformal import TooLargeError, models
from sage_conformal._algebra.forms import normal_form
from sage_conformal._runtime import progress


def highest_integral(name, **couplings):
    M = models.calogero(name, **couplings)
    return (
        M.spherical().multiplet(M.liouville_integrals()[-1]).bilinear_integral(M.degrees()[-1] / 2)
    )


@pytest.mark.parametrize("method", ["expand", "polynomial", "expression"])
@pytest.mark.parametrize("name", ["E8", "A12", "H4"])
def test_an_expansion_past_the_limit_is_refused_with_its_estimate(name, method):
    J = highest_integral(name)
    with pytest.raises(TooLargeError, match=r"estimated at .* MB.*limits\.memory.*exact values"):
        getattr(J, method)()
    assert J.spin() == 0


def test_the_limit_can_be_changed(small_memory):
    with pytest.raises(TooLargeError, match="limit of 10 MB"):
        highest_integral("A5", g=7).expand()


def test_under_a_memory_cap_the_process_survives():
    script = """
import resource
from pathlib import Path
from sage_conformal import TooLargeError, limits, models
limits.memory = 10**12
used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 6 * 10**8,) * 2)
M, free = models.calogero("A6"), models.free_particle(12)
big = free(sum(free.coordinates()) + sum(free.momenta())) ** 4
for attempt in (
    lambda: M.spherical().independent_integrals()[-1].expand(),
    lambda: (big**40).expand(),
    lambda: (big * big).expand(),
    lambda: models.calogero("A1000000"),
):
    try:
        attempt()
    except TooLargeError:
        print("refused")
print(M.casimir().expand().order())
"""
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert result.stdout.split() == ["refused"] * 4 + ["2"]


CAPPED = """
import resource, sys
from sage.all import QQ, cos, function, prod, sin, sqrt, var
from sage_conformal import *
from sage_conformal._runtime.limits import address_space
resource.setrlimit(resource.RLIMIT_AS, (address_space() + 5 * 10**8,) * 2)
x, y, z, px, py, pz, a, b, t = var("x y z px py pz a b t")
space = lambda V: ConformalMechanics((px**2 + py**2 + pz**2) / 2 + V, [x, y, z], [px, py, pz])
circle = lambda V: SphericalMechanics(px**2 + V, [t], [px])
def nested(step, value, depth):
    return nested(step, step(value), depth - 1) if depth else value
M = space(a / x**2)
for line in sys.stdin:
    try:
        print(eval(line))
    except TooLargeError as error:
        print(error)
"""
UNDER_A_CAP = {
    "space(nested(lambda e: sqrt(e * y + z**2), x, 12) / x**3)": "11 nested roots is past limits.",
    "space(nested(lambda e: 1 / (1 + e), x / y, 400) / x**2)": "expression is nested too deeply",
    "M(x ** QQ('255/256') + 1).diff(x).order()": "0",
    "circle(a / sin(100 * t)**2 + b / cos(t / 97)**2)": "the multiple 19400 of t/97",
    "circle(sin(t / 991) + sin(t / 997))": "common denominator 988027 of the multiples of t",
    "len(circle(nested(function('V'), t, 40)).parameters())": "0",
    "models.calogero('A100').spherical().independent_integrals()": "Jacobian of the integrals",
    "M(prod(p**999 - 1 for p in (px, py, pz))) / M(prod(p - 1 for p in (px, py, pz)))": "factor",
    "M(a**900).subs(a=a + b + t + 1)": "a power with exponent 900",
    "((M(3)**1000)**1000)**1000": "a coefficient of a power",
    "M.trajectory((1, 1, 1), (0, 0, 0), samples=10**10, a=1)": "10,000,000,000 samples",
    "models.calogero('E8').spherical().integral_counts(8)": "[1, 0, 1, 0, 1, 0, 2, 0, 4]",
    "len(models.calogero('H3').spherical().minimal_generators(15))": "4",
    "models.free_particle(30).find_integrals(3)": "raise limits.memory",
    "M.is_integral(py)": "True",
}


@pytest.mark.long
def test_under_a_memory_cap_each_input_is_done_or_refused_by_name():
    result = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input="\n".join(UNDER_A_CAP),
        capture_output=True,
        text=True,
        check=True,
    )
    for (line, expected), answer in zip(
        UNDER_A_CAP.items(), result.stdout.splitlines(), strict=True
    ):
        assert expected in answer, line


@pytest.mark.parametrize("products", [1, 20, 45])
def test_an_interrupt_leaves_every_object_usable(products, monkeypatch):
    J, multiply, calls = (
        highest_integral("B3", g=products),
        normal_form.multiply,
        iter(range(products)),
    )

    def interrupted(left, right):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return multiply(left, right)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(normal_form, "multiply", interrupted)
        J.expand()
    point = ((1, 2, 4), (3, -1, 2))
    assert J.expand().evaluate(*point) == J.evaluate(*point)


class Stream(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_shown_in_a_terminal_only(is_terminal, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := Stream(is_terminal))
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    highest_integral("B2", g=11 + is_terminal).expand()
    assert ("expanding" in stream.getvalue()) == is_terminal == bool(stream.getvalue())
