"""
Time the package and its peers: ``python benchmarks/run.py [SECTION ...]``.

Each run is in a process forked after Sage and the package are imported, so it finds no model,
chart or multiplet cached. The median of a job's runs is printed, with their number.
"""

import gc
import multiprocessing
import resource
import sys
from collections.abc import Callable
from math import inf
from time import perf_counter
from typing import Any

import algebra_jobs
import flint_peers
import jobs
import peers
import quantum_jobs
import radial_jobs
import search_jobs
import typed_jobs

from sage_conformal import TooLargeError

LIMIT_SECONDS = 60
#: The sections in which one run may take longer, and how long.
LONGER = {"algebras": 600, "frontier": 1800, "quantum": 300}
#: A job is repeated up to so many times, as long as its runs have taken less than the limit.
RUNS = 5

SECTIONS: dict[str, list[tuple[Any, ...]]] = {
    "peers": [
        (jobs.paper,),
        (jobs.quartic_integral, "D4"),
        (flint_peers.flint_quartic, 4),
        (peers.fraction_field, 4),
        (jobs.quartic_integral, "D3"),
        (flint_peers.flint_quartic, 3),
        (peers.fraction_field, 3),
        (peers.symbolic_ring, 3),
        (peers.sympy_expressions, 3),
    ],
    "typed": [
        *(
            (job, number)
            for job in (typed_jobs.cubic, typed_jobs.cubic_with_a_mass, flint_peers.flint_cubic)
            for number in (6, 12, 18, 24)
        ),
        *((job, n) for job in (typed_jobs.sextic, flint_peers.flint_sextic) for n in (4, 5)),
        (typed_jobs.typed_relation,),
        *((typed_jobs.typed_traces, number) for number in (4, 5, 6)),
        (typed_jobs.lax_trace, "B4", 4),
        (typed_jobs.lax_trace, "A5", 3),
        *((typed_jobs.read_back, name) for name in ("E6", "E7", "E8")),
        (typed_jobs.sutherland, 6),
        *((typed_jobs.spin_trajectory, flow, time) for time in (1, 5) for flow in "HI"),
    ],
    "everyday": [
        (typed_jobs.spheroidal,),
        (jobs.calogero_moser_space,),
        (jobs.in_angles,),
        *((jobs.simplified, name) for name in ("A3", "B3", "H3")),
    ],
    "expansion": [
        (jobs.every_multiplet, name)
        for name in ("A3", "A4", "B4", "D4", "H3", "F4", "A5", "D5", "B5", "A6", "E6")
    ],
    "reach": [(jobs.every_multiplet, "A6", 3, 4, 5, 6), (jobs.every_multiplet, "E6", 6)],
    "values": [(jobs.value, name) for name in ("E8", "H4", "A12", "A20", "A30", "A40")],
    "spins": [
        *((jobs.ladder, spin) for spin in (20, 40, 500)),
        *((peers.verma_ladder, spin) for spin in (20, 40)),
        *((job, spin) for job in (jobs.coupling, peers.sage_coupling) for spin in (20, 200)),
    ],
    "classification": [
        (jobs.certify_every_type,),
        *((jobs.generators, name, inf) for name in ("H3", "D4", "B4", "F4", "A4", "H4")),
        (jobs.generators, "A4", 16),
        *((jobs.generators, name, 8) for name in ("A5", "A6", "B6", "D6")),
        *((jobs.generators, name, 12) for name in ("E6", "E7", "E8")),
        *((algebra_jobs.bracket_expressed, name) for name in ("E6", "E7", "E8")),
        *((algebra_jobs.centralizer, name, 12) for name in ("E6", "E7", "E8")),
    ],
    "algebras": [
        *((algebra_jobs.whole, name) for name in ("A3", "B3", "H3", "D4", "B4", "F4", "A4")),
        *((algebra_jobs.by_expansion, name) for name in ("A3", "B3", "H3")),
        *((algebra_jobs.commuting_pair, name, 12) for name in ("D4", "B4", "F4", "H4")),
        (algebra_jobs.commuting_pair, "A4", 11),
    ],
    "frontier": [(algebra_jobs.up_to, "A5", 16), (algebra_jobs.whole, "H4")],
    "radial": [
        *((radial_jobs.certify_in, kind) for kind in ("oscillator", "coulomb")),
        *(
            (radial_jobs.algebra_in, kind, name)
            for kind in ("oscillator", "coulomb")
            for name in ("free", "A2", "B2")
        ),
    ],
    "quantum": [
        *(
            (job,)
            for job in (quantum_jobs.cubes, quantum_jobs.cherednik_cubes, quantum_jobs.sympy_cubes)
        ),
        *((quantum_jobs.charges, name) for name in ("A3", "A4")),
        *((quantum_jobs.algebra, name) for name in ("A3", "B3", "H3", "A4", "B4", "D4")),
        (quantum_jobs.algebra, "A4", 12),
        (quantum_jobs.spectra,),
        *((quantum_jobs.states, name, 20) for name in ("A3", "B3", "H3")),
        *((quantum_jobs.states, name, 12) for name in ("A4", "D4", "F4", "H4")),
        (quantum_jobs.states, "E8", 30),
        (quantum_jobs.states, "A30", 8),
        *((quantum_jobs.eigenvalues, name, 15, 20) for name in ("A3", "H3")),
        *((quantum_jobs.eigenvalues, name, 6, 12) for name in ("A4", "D4", "F4", "E6", "H4")),
        *((quantum_jobs.intertwiners, name) for name in ("A3", "B3")),
    ],
    "search": [
        *((search_jobs.flint_ansatz, order) for order in (4, 6)),
        *((search_jobs.two_sphere, order) for order in (4, 6, 9)),
        *((search_jobs.typed_generators, order) for order in (4, 6, 9)),
        *((search_jobs.two_sphere_in_angles, order) for order in (4, 6, 9)),
        *((search_jobs.three_sphere, order) for order in (4, 5, 6)),
        *((search_jobs.particles, size) for size in (4, 6, 8)),
        *((search_jobs.every_spin, size) for size in (3, 4, 5, 12)),
        *((search_jobs.couplings_and_masses, has_masses) for has_masses in (False, True)),
        (search_jobs.six_couplings,),
        (search_jobs.tops,),
    ],
    "long": [
        *((job, "E8") for job in (jobs.classes, peers.gap_classes)),
        *((jobs.timeout_of_one_second, name) for name in ("D4", "F4", "E8")),
        (jobs.surveyed, 10),
    ],
}


def timed(connection: Any, job: Callable[..., Any], *arguments: Any) -> None:
    start = perf_counter()
    try:
        remark = job(*arguments)
    except TooLargeError as error:
        remark = "refused: " + str(error).partition(";")[0]
    seconds = perf_counter() - start
    assert remark is not False, "the peer's integral is not conserved"
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
    connection.send((seconds, megabytes, "" if remark is True else remark))


def measured(limit: int, *job: Any) -> str:
    context, runs = multiprocessing.get_context("fork"), []
    while len(runs) < RUNS and sum(seconds for seconds, _, _ in runs) < LIMIT_SECONDS:
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=timed, args=(sender, *job))
        process.start()
        process.join(limit)
        unfinished = f"  over {limit} s" if process.is_alive() else "  failed"
        process.kill()
        if not receiver.poll():
            return unfinished
        runs.append(receiver.recv())
    seconds, megabytes, remark = sorted(runs)[len(runs) // 2]
    return f"{seconds:8.3f} s of {len(runs)} {megabytes:5} MB  {remark}"


def main(sections: list[str]) -> None:
    gc.freeze()  # or each child would copy the parent's heap at its first collection
    for section in sections:
        print(f"\n{section}")
        for job, *arguments in SECTIONS[section]:
            title = " ".join([job.__name__, *map(str, arguments)])
            result = measured(LONGER.get(section, LIMIT_SECONDS), job, *arguments)
            print(f"  {title:<24}{result}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(SECTIONS))
