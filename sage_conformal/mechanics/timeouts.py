"""A time limit on any computation of this package."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Any

from .._algebra.kernel.literals import read_seconds
from .._runtime.deadlines import Deadline


def time_limit(timeout: Any) -> AbstractContextManager[None]:
    r"""
    Return a context in which this package raises ``TimeoutError`` after ``timeout`` seconds.

    This is what the ``timeout`` of a method does, unless it promises a partial result. Your own
    alarm still fires, and every object stays usable. ``None`` is no limit.

    EXAMPLES::

        sage: from sage_conformal import models, time_limit
        sage: with time_limit(0.5):
        ....:     models.calogero("A40").spherical().independent_integrals()
        Traceback (most recent call last):
        ...
        TimeoutError: no result within 0.5 s; raise the timeout to go on
    """
    return Deadline(read_seconds(timeout)).enforced()
