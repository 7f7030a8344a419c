"""The bounds that stop a search before its end, and how a user goes past each."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..._runtime.deadlines import Deadline
from ..._runtime.limits import limit_was_met, limits

_ADVICE = {
    "max_order": "The computation stopped at max_order = {}; raise max_order to go on.",
    "max_weight": "The computation stopped at max_weight = {}; raise max_weight to go on.",
    "timeout": "The time ran out; raise the timeout, or set it to None, to go on.",
    "memory": "The computation reached limits.memory = {:,} bytes; raise that limit to go on.",
    "generators": (
        "A search adds brackets as new generators only while there are fewer than {}; to go on, "
        "give the unknown brackets among the generators."
    ),
    "known": "To look for generators of a higher order, give known_integrals({}) as generators.",
}
_UNRECORDED = "To go on, raise the bound on the order or weight, or the timeout if that ran out."


class Stop(NamedTuple):
    """A bound at which a computation stopped, with its value if the advice quotes one."""

    #: A key of ``_ADVICE``.
    bound: str
    value: int | None = None


TIMEOUT = Stop("timeout")


def memory_stop() -> Stop:
    limit_was_met.set()
    return Stop("memory", int(limits.memory))


def resource_stop(deadline: Deadline) -> Stop:
    """Return what ended a search before its bound: the time, or else the memory."""
    return TIMEOUT if deadline.cut_short else memory_stop()


def advice(stops: Iterable[Stop]) -> list[str]:
    """
    Return a sentence on how to go past each bound.

    Results stored before format 3 record no bound, and get a general sentence.
    """
    return [_ADVICE[bound].format(value) for bound, value in dict.fromkeys(stops)] or [_UNRECORDED]


def encode_stops(stops: Iterable[Stop]) -> list[list[Any]]:
    return [[bound, None if value is None else int(value)] for bound, value in stops]


def decode_stops(data: Iterable[Any]) -> tuple[Stop, ...]:
    return tuple(Stop(*entry) for entry in data)
