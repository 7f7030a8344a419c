"""
A storm of interrupts: Ctrl-C and ``alarm`` at random moments of the package's long calls.

Each session is a new process, in which a few jobs are interrupted again and again and then left to
finish. Every answer must be that of a process that was never disturbed, every signal must come out
as its exception, and the session must end with the handlers, timers, pipes and children that it
started with. Ctrl-C goes to the whole process group, as in a terminal, so forks get it too.

    python tests/storm.py [--seed N] [--seconds S] [JOB ...]

The seed fixes the jobs, the signals, and their moments as fractions of a job's duration.
"""

import argparse
import os
import pickle
import signal
import sys
import time
import traceback
from collections import Counter
from contextlib import suppress
from itertools import combinations, count
from multiprocessing import Pipe
from pathlib import Path
from random import Random

from sage.all import QQ, Infinity, QQbar, cos, exp, latex, sin, sqrt, var

from sage_conformal import (
    ConformalMechanics,
    SphericalMechanics,
    SpinModule,
    models,
    time_limit,
    wigner_d,
)

from cysignals.alarm import AlarmInterrupt, alarm  # isort: skip
from cysignals.pysignals import getossignal  # isort: skip

JOBS_IN_A_SESSION, INTERRUPTS_OF_A_JOB = 3, 12
#: A session that is silent for so many seconds has hung.
SILENCE = 300

# The inputs are built here, since Sage's own arithmetic is not what the storm is about.
x, y, z, px, py, pz, t, f, pt, pf, a, b, c, g = var("x y z px py pz t f pt pf a b c g")
HALF, KINETIC = QQ("1/2"), (px**2 + py**2 + pz**2) / 2
PAIRS = list(combinations((x, y, z), 2))
CUBOCTAHEDRON = KINETIC + sum(g**2 / (u + s * v) ** 2 for u, v in PAIRS for s in (1, -1))
THREE_COUPLINGS = KINETIC + sum(
    k / (u - v) ** 2 for k, (u, v) in zip((a, b, c), PAIRS, strict=True)
)
CONES = KINETIC + a / (x**2 + y**2) + b / (x**2 + 2 * z**2) + c / (x * y - z**2)
ROOTED = KINETIC + a * z / (x**2 + y**2) / sqrt(x**2 + y**2 + z**2) + b / y**2
FREE_SPHERE = pt**2 + pf**2 / sin(t) ** 2
TOP = pt**2 + (cos(t) ** 2 / sin(t) ** 2 + g) * pf**2 + sin(t) * cos(f)
NESTED_ROOT = sqrt(1 + sqrt(2)) + 3 ** QQ("1/3")
ALGEBRAIC = (1 + QQbar(2).sqrt()).sqrt()
CUBE_ROOT, WAVE = 2 ** QQ("1/3"), exp(-(x**2) - y**2) * sin(z) * x**2


def space(hamiltonian):
    return ConformalMechanics(hamiltonian, [x, y, z], [px, py, pz])


def sphere(hamiltonian):
    return SphericalMechanics(hamiltonian, [t, f], [pt, pf])


def spherical(name, **couplings):
    return models.calogero(name, **couplings).spherical()


def quantum(name, **couplings):
    return spherical(name, **couplings).quantum()


def expanded(name, order):
    return [J.expand().polynomial() for J in spherical(name).minimal_generators(order)]


def relations(name):
    S = spherical(name)
    return S.relations(S.minimal_generators(9), timeout=None)


def table(algebra):
    return algebra, algebra.brackets(), algebra.relations()


def simplified(name):
    return table(spherical(name).symmetry_algebra(timeout=None).simplified(timeout=None))


def numbers():
    M = models.calogero("A2", g=NESTED_ROOT)
    return M.casimir().expression(), M.casimir().evaluate((1, 2, -3), (3, -1, -2))


def brackets():
    M = space(CONES)
    J = M.casimir().bracket(M.momenta()[0])
    return J.bracket(M.hamiltonian()).expression()


def printed():
    J = spherical("D3").minimal_generators(4)[1]
    return J.expression("spherical"), J.to_latex(), repr(space(ROOTED).casimir())


def substituted():
    J = space(CUBOCTAHEDRON).spherical().find_integrals(4)[-1]
    return [J.subs(g=value).expression() for value in (2, CUBE_ROOT, a)]


def loaded():
    S = spherical("B3", g=5)
    return pickle.loads(pickle.dumps([S.symmetry_algebra(timeout=None), S.quantum().hamiltonian()]))


def moved():
    M = models.calogero("B3", g=1)
    motion = M.trajectory((4, 2, 1), (0, 1, 0), duration=30)
    return motion, motion.values(M.coordinates()[0])[-1]


def limited():
    for _ in range(300):
        with time_limit(10**6):
            H = models.free_particle(2).hamiltonian()
            square = H * H - H
    return square


def spins():
    return wigner_d(20, 1, 2), SpinModule(6).tensor(SpinModule(5)), SpinModule(8).dimension()


def matrices():
    QS = quantum("A3")
    return [QS.matrix(J, 12) for J in QS.minimal_generators(6)]


def dunkl_matrix():
    QS = quantum("B1xB1xB1", g=2)
    return QS.matrix((QS.dunkl_angular_momenta()[1, 2] ** 2).restricted(), 8)


def spectrum():
    QS = spherical("A3", g=1).quantum(hbar=1)
    return QS.eigenvalues(QS.minimal_generators(4)[1], 24)


def dunkl_product():
    Q = models.calogero("B2").quantum()
    first, second = Q.dunkl_operators()
    return (first**3 * Q.hamiltonian() * second).restricted().expression()


def commutator():
    _, J4, J6 = quantum("D3").minimal_generators(6)
    return J4.expand().bracket(J6.expand()).expand().classical_limit().polynomial()


JOBS = {
    "free-sphere": lambda: sphere(FREE_SPHERE).find_integrals(6),
    "typed-search": lambda: space(CUBOCTAHEDRON).spherical().find_integrals(6),
    "roots": lambda: space(ROOTED).known_integrals(2),
    "walls": brackets,
    "couplings": lambda: space(THREE_COUPLINGS).special_parameters(3 * HALF),
    "tops": lambda: sphere(TOP).special_parameters(2),
    "algebra-B3": lambda: table(spherical("B3").symmetry_algebra(timeout=None)),
    "algebra-H3": lambda: table(spherical("H3").symmetry_algebra(max_order=Infinity)),
    "typed-algebra": lambda: table(models.inverse_squares(3).symmetry_algebra(timeout=None)),
    "simplified": lambda: simplified("A3"),
    "relations": lambda: relations("D3"),
    "generators-D4": lambda: spherical("D4").minimal_generators(12),
    "generators-F4": lambda: spherical("F4").minimal_generators(14),
    "independent": lambda: spherical("A7").independent_integrals(),
    "commuting": lambda: spherical("B4").commuting_integrals(),
    "series": lambda: spherical("E6").hilbert_series(),
    "expand": lambda: expanded("A4", 6),
    "heptagon": lambda: models.calogero("I2(7)").liouville_integrals()[1].expression(),
    "numbers": numbers,
    "radicals": lambda: models.calogero("B2", g=ALGEBRAIC).casimir().expression(),
    "oscillator": lambda: table(models.smorodinsky_winternitz(2).symmetry_algebra(timeout=None)),
    "coulomb": lambda: spherical("A3").coulomb(a).independent_integrals(),
    "radial": lambda: spherical("B2").radial_potential(lambda r: r).known_integrals(),
    "trajectory": moved,
    "printing": printed,
    "latex": lambda: latex(spherical("A3").symmetry_algebra(timeout=None)),
    "subs": substituted,
    "loading": loaded,
    "picture": lambda: quantum("B3").plot_eigenfunction(8, g_short=1, g_long=2),
    "time-limits": limited,
    "spins": spins,
    "quantum-algebra": lambda: table(quantum("D3").symmetry_algebra()),
    "typed-operators": lambda: table(
        models.inverse_squares(3).quantum().spherical().symmetry_algebra(timeout=None)
    ),
    "matrices": matrices,
    "dunkl-matrix": dunkl_matrix,
    "eigenvalues": spectrum,
    "states": lambda: quantum("H3").eigenfunctions(30),
    "intertwiners": lambda: quantum("D3").intertwiners(),
    "dunkl-product": dunkl_product,
    "pentagon": lambda: quantum("I2(5)").intertwiners(timeout=10**4),
    "commutator": commutator,
    "action": lambda: (space(CUBOCTAHEDRON).quantum().hamiltonian() ** 2)(WAVE),
}


def written(answer):
    """A long function prints as a summary, so its hash, which comes from its values, is added."""
    if isinstance(answer, dict):
        return [repr(answer), *map(written, answer.values())]
    if isinstance(answer, (list, tuple)):
        return [repr(answer), *map(written, answer)]
    return [repr(answer), hash(answer) if hasattr(answer, "top_symbol") else None]


def process_state():
    """Return what an interrupted call must leave as it was."""
    numbers = (signal.SIGINT, signal.SIGALRM, signal.SIGVTALRM)
    has_child = False
    with suppress(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
        has_child = True
    return {
        "handlers": [(signal.getsignal(n), repr(getossignal(n))) for n in numbers],
        "blocked signals": signal.pthread_sigmask(signal.SIG_BLOCK, []),
        "timers": [signal.getitimer(n) for n in (signal.ITIMER_REAL, signal.ITIMER_VIRTUAL)],
        "pipes": [n for n in sorted(os.listdir("/dev/fd")) if Path("/dev/fd", n).is_fifo()],
        "children": has_child,
    }


# In a session, which reports to the driver through a ``line``


def undisturbed(line, name):
    start = time.monotonic()
    answer = JOBS[name]()
    duration = time.monotonic() - start
    line.send(("answer", name, written(answer), duration))


def disturbed(line, seed, durations):
    random, before = Random(seed), process_state()
    for name, duration in durations.items():
        line.send(("job", name))
        for _ in range(INTERRUPTS_OF_A_JOB):
            # Early moments are favoured, since what an attempt has finished is kept for the next.
            delay = max(duration * random.random() ** 3, 1e-5)
            finished = interrupted(line, name, delay, is_alarm=random.random() < 0.5)
            duration = finished or duration
        undisturbed(line, name)
    for key, value in process_state().items():
        if value != before[key]:
            line.send(("fault", f"the {key} changed from {before[key]} to {value}"))


def interrupted(line, name, delay, is_alarm):
    """Run a job with one signal on its way. Return its duration if it finished first."""
    answer = finished = None
    if not is_alarm:
        line.send(("ctrl-c", delay))
    try:
        start = time.monotonic()
        if is_alarm:
            alarm(delay)
        else:
            os.write(line.fileno(), b"!")
        answer = JOBS[name]()
        finished = time.monotonic() - start
        while time.monotonic() < start + max(delay, finished) + SILENCE / 10:
            time.sleep(0.001)
    except KeyboardInterrupt as interrupt:
        wait = time.monotonic() - start - delay
        if isinstance(interrupt, AlarmInterrupt) != is_alarm:
            line.send(("fault", f"the wrong exception came: {interrupt!r}"))
        line.send(("interrupt", is_alarm, finished is None, wait))
    else:
        line.send(("fault", "a signal was lost"))
    if finished:
        line.send(("answer", name, written(answer), finished))
    return finished


# In the driver


def session(work, *arguments):
    """Yield the reports of a new process, and send it the Ctrl-C that it asks for."""
    line, other_end = Pipe()
    sys.stdout.flush()
    if not (process := os.fork()):
        try:
            os.setpgid(0, 0)
            work(other_end, *arguments)
        except BaseException:
            other_end.send(("fault", traceback.format_exc(-6)))
        finally:
            os._exit(0)
    other_end.close()
    try:
        with suppress(EOFError):
            while line.poll(SILENCE):
                if (report := line.recv())[0] == "ctrl-c":
                    os.read(line.fileno(), 1)  # the session is ready
                    time.sleep(report[1])
                    os.killpg(process, signal.SIGINT)
                else:
                    yield report
            yield "fault", "the session hung"
    finally:
        os.killpg(process, signal.SIGKILL)
        code = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
        line.close()
    if code:
        yield "fault", f"the session ended with {signal.Signals(-code).name if code < 0 else code}"


def storm(seed, seconds, names):
    """Print a report, and return the number of faults."""
    expected, durations = {}, {}
    for name in names:
        for kind, *details in session(undisturbed, name):
            if kind == "fault":
                sys.exit(f"{name} fails undisturbed: {details[0]}")
            _, expected[name], durations[name] = details

    random, end, queue = Random(seed), time.monotonic() + seconds, []
    tally, longest = Counter(), (0, "")
    for number in count(1):
        queue = queue or random.sample(names, len(names))
        chosen, queue, name = queue[:JOBS_IN_A_SESSION], queue[JOBS_IN_A_SESSION:], None
        faults = []
        for kind, *details in session(
            disturbed, random.getrandbits(32), {name: durations[name] for name in chosen}
        ):
            if kind == "job":
                (name,) = details
            elif kind == "interrupt":
                is_alarm, was_inside, wait = details
                tally["alarm" if is_alarm else "ctrl-c"] += was_inside
                longest = max(longest, (wait, name))
            elif kind == "answer":
                tally["answers"] += 1
                if details[1] != expected[name]:
                    faults.append(f"{name}: a wrong answer, {str(details[1])[:300]}")
            else:
                faults.append(f"{name}: {details[0]}")
        if faults:
            tally["faulty"] += 1
            print(f"Session {number}, of {', '.join(chosen)}:", *dict.fromkeys(faults), sep="\n  ")
        if time.monotonic() > end:
            break
    print(
        f"Seed {seed}: {number} sessions on {len(names)} jobs, {tally['faulty']} with a fault.\n"
        f"{tally['ctrl-c']} Ctrl-C and {tally['alarm']} alarms stopped a job, and "
        f"{tally['answers']} answers were compared.\n"
        f"The longest wait for an interrupt was {longest[0]:.2f} s, in {longest[1]}."
    )
    return tally["faulty"]


def main():
    parser = argparse.ArgumentParser(description="Interrupt the long calls at random moments.")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--seconds", type=float, default=540, help="of storm, after one undisturbed run of each job"
    )
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"some of: {' '.join(JOBS)}")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs).difference(JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    os.environ["CYSIGNALS_CRASH_QUIET"] = "1"  # a crash then starts no debugger
    return int(storm(arguments.seed, arguments.seconds, arguments.jobs or list(JOBS)) > 0)


if __name__ == "__main__":
    sys.exit(main())
