"""The computations that a survey knows by name. Each returns the cells of one row."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.rings.integer_ring import ZZ

Row = dict[str, Any]

#: The default order of the search for generators, for rank at most 3, rank 4, and higher rank.
_DEFAULT_ORDERS = (15, 8, 6)
SEARCHES = ("find_integrals", "special_parameters")
#: The default order of a search on the sphere, and of the generators of a system that has no
#: reflection group.
_SEARCHED_ORDER = 4


def _sphere(model: Any) -> Any:
    """Return the spherical system of a model, and refuse a model in a radial potential."""
    if _subject(model) != model.spherical():
        raise ValueError(
            'in a radial potential, a survey computes "rank", "algebra" or "overview"; for the '
            "others, take the spherical() system"
        )
    return model.spherical()


def _subject(model: Any) -> Any:
    """Return the system whose integrals are counted: for a conformal one, its spherical part."""
    return model.spherical() if model == model.conformal() else model


def _degrees(model: Any) -> list[Any]:
    """Return the degrees of the model's reflection group, if it has one."""
    return list(map(ZZ, model._scope.space.model.degrees))


def _max_order(model: Any, given: int | None) -> int:
    if given is not None:
        return given
    size = len(_degrees(model))
    return _DEFAULT_ORDERS[min(max(size - 3, 0), 2)] if size else _SEARCHED_ORDER


def rank(model: Any, max_order: int | None = None) -> Row:
    found, degrees = _subject(model).independent_integrals(), _degrees(model)
    return {**({"degrees": degrees} if degrees else {}), "certified rank": found.certificate.rank}


def hilbert_series(model: Any, max_order: int | None = None) -> Row:
    return {
        "Hilbert series": _sphere(model).integral_counts(10 if max_order is None else max_order)
    }


def generators(model: Any, max_order: int | None = None) -> Row:
    bound = _max_order(model, max_order)
    found = _sphere(model).minimal_generators(bound)
    marks = {"bracket": "b", "Dunkl": "D"}
    orders = [
        f"{g.order()}{marks.get(kind, '')}"
        for g, (kind, _) in zip(found, found.origins, strict=True)
    ]
    return {"generator orders": orders, "up to order": bound, "complete": found.is_complete}


def algebra(model: Any, max_order: int | None = None) -> Row:
    found = _subject(model).symmetry_algebra(max_order=max_order)
    return {
        "generator orders": list(found.orders().values()),
        "relations": [str(relation) for relation in found.relations().gens() if relation],
        "complete": found.is_complete(),
    }


def overview(model: Any, max_order: int | None = None) -> Row:
    if _subject(model) != model.spherical() or not _degrees(model):
        return rank(model)
    return {**rank(model), **hilbert_series(model), **generators(model, max_order)}


def searched(model: Any, name: str, order: int | None, spin: Any) -> Any:
    """
    Run the search called ``name``, one of the ``SEARCHES``. It looks for integrals of I, or for
    integrals of H with the given ``spin`` if there is one.
    """
    sphere = _sphere(model)
    if spin is not None:
        return getattr(sphere.conformal(), name)(spin, order)
    return getattr(sphere, name)(_SEARCHED_ORDER if order is None else order)


def find_integrals(model: Any, order: Any = None, spin: Any = None) -> Row:
    found = searched(model, "find_integrals", order, spin)
    return {
        "orders": [integral.order() for integral in found],
        "at most": found.upper_bound,
        "complete": found.is_complete,
    }


def special_parameters(model: Any, order: Any = None, spin: Any = None) -> Row:
    found = searched(model, "special_parameters", order, spin)
    return {
        "primes": [f"({', '.join(map(str, prime.gens()))})" for prime in found],
        "integrals there": [len(found.integrals(prime)) for prime in found],
        "complete": found.is_complete,
    }


COMPUTATIONS: dict[str, Callable[..., Row]] = {
    function.__name__: function
    for function in (
        overview,
        rank,
        hilbert_series,
        generators,
        algebra,
        find_integrals,
        special_parameters,
    )
}
