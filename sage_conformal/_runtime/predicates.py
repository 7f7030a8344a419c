"""
Methods that answer yes or no, and give the right answer even if the parentheses are forgotten.

An ordinary bound method is always true, so ``if algebra.is_complete:`` would silently pass.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

from .interrupts import shielded

Method = TypeVar("Method", bound=Callable[..., Any])


class _Uncalled(partial):
    """A bound method whose truth value is the result of calling it."""

    def __bool__(self) -> bool:
        return bool(self())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Uncalled):
            return self.func is other.func and self.args[0] is other.args[0]
        return bool(self) == other if isinstance(other, int) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.func, id(self.args[0])))

    def __repr__(self) -> str:
        return f"<method {self.func.__name__}; call it, as in {self.func.__name__}()>"

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.args[0], self.func.__name__)


class _Predicate:
    """A descriptor that binds a method as an :class:`_Uncalled`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__wrapped__, self.__name__, self.__doc__ = (
            function,
            function.__name__,
            function.__doc__,
        )

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self.__wrapped__
        bound = _Uncalled(self.__wrapped__, instance)
        vars(bound).update(
            __wrapped__=self.__wrapped__.__get__(instance),
            __self__=instance,
            __name__=self.__name__,
            __doc__=self.__doc__,
        )
        return bound

    def __set__(self, instance: Any, value: Any) -> None:
        """Refuse assignment, or a cached method of a base class would replace the predicate."""
        raise AttributeError(self.__name__)


def predicate(method: Method) -> Method:
    """
    Make ``if algebra.is_complete:`` mean ``if algebra.is_complete():``.

    The parentheses are easily forgotten, because ``is_complete`` is an attribute of a list of
    integrals, and ``is_zero`` is an attribute in SymPy.
    """
    return cast(Method, _Predicate(shielded(method)))


def predicates_of(base: type) -> type:
    """
    Return a mixin that makes a :func:`predicate` of each ``is_`` method of ``base``.

    List the mixin before ``base`` among the base classes.
    """

    def passed_on(name: str) -> Any:
        def method(self: Any, *arguments: Any, **keywords: Any) -> Any:
            return getattr(super(guard, self), name)(*arguments, **keywords)

        method.__name__, method.__doc__ = name, getattr(base, name).__doc__
        return predicate(method)

    names = (name for name in dir(base) if name.startswith("is_"))
    guard: Any = type(f"{base.__name__}Predicates", (), {name: passed_on(name) for name in names})
    return guard
