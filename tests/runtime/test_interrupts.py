"""Ctrl-C and alarms. Each signal here goes to this process, or to one that it has started."""

import inspect
import os
import signal
import subprocess
import sys
import threading
import time
from importlib import import_module
from pathlib import Path
from random import Random

import pytest
from sage.all import QQ, ZZ, vector
from sage.misc.sageinspect import sage_getargspec

import sage_conformal
from sage_conformal import TooLargeError, mechanics, models, quantum, so3, storage, time_limit
from sage_conformal._runtime import deadlines, interrupts
from sage_conformal._runtime.deadlines import checkpoint, has_deadline
from sage_conformal._runtime.forks import in_child
from sage_conformal._runtime.interrupts import shielded

from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm  # isort: skip
from cysignals.pysignals import changesignal, getossignal  # isort: skip

SIGNALS = {signal.SIGINT: KeyboardInterrupt, signal.SIGALRM: AlarmInterrupt}
either_signal = pytest.mark.parametrize("number", SIGNALS, ids=lambda number: number.name)


def handlers():
    return [(signal.getsignal(n), repr(getossignal(n))) for n in (*SIGNALS, signal.SIGVTALRM)]


@pytest.fixture(autouse=True)
def nothing_is_left_behind(monkeypatch):
    monkeypatch.setattr(deadlines, "_PAUSE", -1)  # each checkpoint counts
    monkeypatch.setattr(deadlines, "_next_look", 0)
    before = handlers()
    yield
    cancel_alarm()
    assert handlers() == before and signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)


def spin(seconds):
    """Use so much CPU time, with no checkpoint."""
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass


def test_every_public_call_is_shielded():
    modules = (sage_conformal, mechanics, models, quantum, so3, storage)
    public = {
        getattr(module, name) for module in modules for name in module.__all__ if name != "limits"
    }
    calls = [value for value in public if inspect.isfunction(value) and value is not time_limit]
    for cls in filter(inspect.isclass, public):
        members = inspect.getmembers_static(cls, inspect.isfunction)
        calls += [
            f for name, f in members if name[0] != "_" and f.__module__.startswith("sage_conformal")
        ]
    assert len(calls) > 200
    assert [f for f in calls if f.__code__ is not shielded(len).__code__] == []


def test_help_shows_the_arguments():
    method = models.free_particle(2).spherical().find_integrals
    assert sage_getargspec(method).args == ["self", "order", "extra_degree", "timeout"]
    assert list(inspect.signature(method).parameters) == ["order", "extra_degree", "timeout"]


@either_signal
@pytest.mark.parametrize("stop", [checkpoint, lambda: None], ids=["checkpoint", "end"])
def test_an_interrupt_waits_for_a_checkpoint_or_the_end_of_the_call(number, stop):
    steps = []

    @shielded
    def call():
        signal.raise_signal(number)
        shielded(steps.append)("an inner call")
        steps.append("before")
        stop()
        steps.append("after")

    with pytest.raises(KeyboardInterrupt) as raised:
        call()
    assert raised.type is SIGNALS[number]
    assert steps == ["an inner call", "before", "after"][: 2 if stop is checkpoint else 3]


def test_a_step_in_c_is_not_left_halfway():
    factors = []

    @shielded
    def call():
        number = ZZ(2**137 - 1)
        alarm(0.001)
        factors.extend(number.prime_factors())
        time.sleep(0.002)

    with pytest.raises(AlarmInterrupt):
        call()
    assert factors == [32032215596496435569, 5439042183600204290159]


@either_signal
def test_the_handler_of_the_user_runs_once_and_may_let_the_call_go_on(number):
    steps = []

    @shielded
    def call():
        signal.raise_signal(number)
        steps.append("before")
        checkpoint()
        return "done"

    with changesignal(number, lambda received, _: steps.append(received)):
        before = handlers()
        assert call() == "done" and steps == ["before", number] and handlers() == before


def test_an_ignored_signal_stays_ignored():
    with changesignal(signal.SIGINT, signal.SIG_IGN):
        assert shielded(signal.getsignal)(signal.SIGINT) == signal.SIG_IGN


@either_signal
def test_work_with_no_checkpoint_is_stopped_all_the_same(number, monkeypatch):
    monkeypatch.setattr(interrupts, "_PATIENCE", 0.02)

    @shielded
    def call():
        signal.raise_signal(number)
        spin(5)
        steps.append("finished")

    steps = []
    with pytest.raises(SIGNALS[number]):
        call()
    assert not steps


def test_an_import_is_not_left_halfway(tmp_path, monkeypatch):
    monkeypatch.setattr(interrupts, "_PATIENCE", 0.02)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "slow_to_load.py").write_text(
        "import signal, time\n"
        "signal.raise_signal(signal.SIGINT)\n"
        f"{inspect.getsource(spin)}"
        "spin(0.1)\n"
    )
    with pytest.raises(KeyboardInterrupt):
        shielded(import_module)("slow_to_load")
    assert sys.modules.pop("slow_to_load", None)


def test_a_wait_is_ended_by_a_later_ctrl_c(monkeypatch):
    monkeypatch.setattr(interrupts, "_PATIENCE", 0.05)

    @shielded
    def call():
        for press in range(5):
            presses.append(press)
            signal.raise_signal(signal.SIGINT)
            time.sleep(0.06)

    presses = []
    with pytest.raises(KeyboardInterrupt):
        call()
    assert presses == [0, 1]


def test_a_function_of_the_user_is_stopped_at_once():
    def potential(r):
        signal.raise_signal(signal.SIGINT)
        steps.append("went on")

    steps = []
    with pytest.raises(KeyboardInterrupt):
        models.free_particle(2).spherical().radial_potential(potential)
    assert not steps


def test_a_thread_leaves_the_interrupt_to_the_main_one():
    @shielded
    def call():
        signal.raise_signal(signal.SIGINT)
        thread = threading.Thread(target=shielded(lambda: steps.append(checkpoint())))
        thread.start()
        thread.join()

    steps = []
    with pytest.raises(KeyboardInterrupt):
        call()
    assert steps == [None]


def test_an_alarm_at_the_edge_of_a_time_limit_leaves_no_limit():
    random, before = Random(0), handlers()
    for _ in range(1000):
        try:
            alarm(random.uniform(1e-5, 1e-4))
            while True:
                with time_limit(100):
                    pass
        except AlarmInterrupt:
            assert not has_deadline() and handlers() == before


# Algebraic numbers of high degree


def test_a_timeout_ends_a_step_in_pari_and_keeps_the_alarm_of_the_user():
    QS = models.calogero("I2(211)").quantum().spherical()
    alarm(100)
    with pytest.raises(TimeoutError, match=r"within 0\.1 s"):
        QS.intertwiners(timeout=0.1)
    assert 0 < signal.getitimer(signal.ITIMER_REAL)[0] < 99.9


@pytest.mark.filterwarnings("ignore:cypari2 leaked")
@pytest.mark.parametrize("timeout", [None, 1000])
def test_an_alarm_ends_a_step_in_pari(timeout):
    QS = models.calogero("I2(211)").quantum().spherical()
    with pytest.raises(AlarmInterrupt):
        alarm(0.1)
        QS.intertwiners(timeout=timeout)


def test_the_matrix_of_a_dunkl_operator_on_a_high_level():
    QS = models.calogero("B1xB1xB1", g=2).quantum(hbar=1).spherical()
    matrix = QS.matrix((QS.dunkl_angular_momenta()[1, 2] ** 2).restricted(), 28)
    ring = QQ["x1,x2,x3"]
    x1, x2, _ = ring.gens()

    def dunkl(x, f):
        return f.derivative(x) - 2 * f.subs({x: -x}) // x

    def rotated(f):
        return x1 * dunkl(x2, f) - x2 * dunkl(x1, f)

    states = vector(ring, map(ring, map(str, QS.eigenfunctions(28))))
    assert list(states * matrix.change_ring(QQ)) == [-rotated(rotated(f)) for f in states]


# Forks


@pytest.mark.parametrize("name", ["SIGSEGV", "SIGKILL", "SIGTERM"])
def test_a_child_that_dies_names_the_signal(name):
    with pytest.raises(RuntimeError, match=f"a factorization was not finished.*{name}"):
        in_child("a factorization", lambda: signal.raise_signal(getattr(signal, name)))


@pytest.mark.skipif(sys.platform != "linux", reason="only there is the memory of a child capped")
def test_a_child_without_memory_is_too_large(small_memory):
    def crash_when_full():
        held = b"x" * 4 * 10**7
        signal.raise_signal(signal.SIGSEGV)
        return held

    with pytest.raises(TooLargeError, match=r"did not fit in 10 MB; raise limits\.memory"):
        in_child("a quotient", lambda: b"x" * 10**10)
    with pytest.raises(TooLargeError, match=r"did not fit in 10 MB.*SIGSEGV"):
        in_child("a quotient", crash_when_full)


@either_signal
def test_an_interrupt_during_a_fork_leaves_no_child_and_no_pipe(number, monkeypatch):
    children, fork = [], os.fork

    def interrupted_fork():
        children.append(fork())
        signal.raise_signal(number)  # in the parent, and in the child
        return children[0]

    monkeypatch.setattr(os, "fork", interrupted_fork)
    files = len(os.listdir("/dev/fd"))
    with pytest.raises(SIGNALS[number]):
        in_child("a wait", lambda: time.sleep(100))
    with pytest.raises(ChildProcessError):
        os.waitpid(children[0], os.WNOHANG)
    assert len(os.listdir("/dev/fd")) <= files


def test_a_fork_inside_a_call_starts_with_the_handlers_of_the_user():
    @shielded
    def call():
        if not (child := os.fork()):
            os._exit(int(handlers() != before))
        return os.waitpid(child, 0)[1]

    before = handlers()
    assert call() == 0


# Storms


def storm(*arguments):
    script = Path(__file__).parents[1] / "storm.py"
    result = subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True)
    assert result.returncode == 0 and ", 0 with a fault" in result.stdout, (
        result.stdout + result.stderr
    )


def test_a_tiny_storm():
    storm("--seconds", "0", "algebra-B3", "walls")


@pytest.mark.long
def test_a_storm_of_a_minute():
    storm("--seed", "1", "--seconds", "45")
