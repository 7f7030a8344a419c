"""Limits, interruption and progress bars."""

import io
import subprocess
import sys

import pytest

from sage_conformal import TooLargeError, _progress, models
from sage_conformal._algebra import normal_form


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
    monkeypatch.setattr(_progress, "_DELAY_SECONDS", 0)
    highest_integral("B2", g=11 + is_terminal).expand()
    assert ("expanding" in stream.getvalue()) == is_terminal == bool(stream.getvalue())
