"""The report that ``python -m sage_conformal TYPE`` prints."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._display.algebras import relation_line
from .mechanics.conformal import ConformalMechanics

#: Integrals estimated at up to this many terms are expanded, and checked term by term.
_EXPANDED_TERMS = 400_000


def report(model: ConformalMechanics) -> Iterator[str]:
    """Yield the lines of the report, each as soon as it is known."""
    system, degrees = model.spherical(), model.degrees()
    yield str(model)
    yield f"Liouville integrals of orders {', '.join(map(str, degrees))}"
    if len(degrees) == 1:
        yield (
            f"The Casimir is the constant I = {system.hamiltonian().expand().polynomial()}, so "
            "nothing moves on the sphere."
        )
        return
    names = {f"F{i}" if i else "I": element for i, element in enumerate(_reported_integrals(model))}
    titles = ["4KH - D^2", *(element._observable.label[0] for element in list(names.values())[1:])]
    width = max(map(len, titles))
    yield "\nIntegrals of the spherical Hamiltonian I:"
    deferred = False
    for (name, element), title in zip(names.items(), titles, strict=True):
        if (
            model._calogero("a report").sizes.estimated_terms(element._observable)
            <= _EXPANDED_TERMS
            and len(degrees) <= 6
        ):
            if system.hamiltonian().expand().bracket(element.expand()):
                raise ArithmeticError(f"{title} is not conserved; please report this as a bug")
            proof = f"proved conserved: {{I, {name}}} expands to 0"
        else:
            deferred, proof = True, "conserved by construction (*)"
        yield f"  {name:<3} = {title:<{width}}  order {element.order():<3} {proof}"
    if deferred:
        yield (
            "  (*) Too large to expand here. The paper's theorem applies to the Liouville "
            "integrals."
        )
    rank = system.rank(names)
    yield (
        f"\nRank: {rank!r}, of at most 2n - 3 = {2 * len(degrees) - 3} (Jacobian modulo "
        f"{rank.certificate.prime})"
    )
    if rank == len(names):
        yield "Relations: none, since the integrals are independent"
        return
    ideal = system.relations(names)
    yield f"Relations ({ideal._relations.status}):"
    for relation in filter(None, ideal.gens()):
        yield "  " + relation_line(relation, len(names))


def _reported_integrals(model: ConformalMechanics) -> list[Any]:
    """
    Return the spherical integrals that the report lists. They are an independent set, except in
    rank 3, where they are the paper's four integrals, of which three are independent.
    """
    system, liouville = model.spherical(), model.liouville_integrals()
    if len(liouville) != 3:
        return system.independent_integrals()
    if model._calogero("a report").group.name in ("A3", "D3"):
        liouville[2] -= model.hamiltonian() ** 2  # the paper's I_2
    first, second = map(system.multiplet, liouville[1:])
    lowest = [
        f.linear_integral() if len(f) % 2 else f.bilinear_integral("1/2") for f in (second, first)
    ]
    return [system.hamiltonian(), *lowest, first.bilinear_integral(first.spin())]
