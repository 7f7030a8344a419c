"""
Pickles that give a worker the user's code as it is in memory, and bring its results back.

The user's functions and classes are pickled *by value*, with their code, since their files may have
changed or may be missing on the worker's machine. Installed code is pickled *by name*. See
"Workers" in ``doc/surveys.md``.
"""

from __future__ import annotations

import io
import pickle
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache
from importlib import import_module
from types import ModuleType
from typing import Any

import cloudpickle
from sage.misc.cachefunc import cached_function
from sage.misc.lazy_import import LazyImport
from sage.rings.real_mpfr import RealLiteral, create_RealNumber
from sage.structure.dynamic_class import DynamicMetaclass
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .libraries import is_importable, is_library, library_names
from .sameness import Fingerprint, cached_function_of


def packed(value: Any, fingerprint: Fingerprint) -> list[bytes]:
    """
    Return the pickles of a value, in the order in which a worker should try to load them.

    The first has the user's modules by value, if that works. The fallback has them by name.
    """
    pickles = []
    with suppress(Exception), _by_value(fingerprint.modules):
        pickles.append(_dumps(_ByValue, (fingerprint.attributes, value), fingerprint.modules))
    if not pickles or fingerprint.modules or fingerprint.attributes:
        try:
            pickles.append(_dumps(_ByValue, ({}, value), ()))
        except Exception as error:  # a class may raise anything when it is pickled
            if not pickles:
                raise TypeError(f"this cannot be sent to a worker process: {error}") from None
    return pickles


def unpacked(pickles: Sequence[bytes]) -> Any:
    for data in pickles[:-1]:
        with suppress(Exception):
            return unpacked([data])
    attributes, value = pickle.loads(pickles[-1])
    for (module, name), attribute in attributes.items():
        setattr(_module(module), name, attribute)
    return value


def packed_result(value: Any) -> bytes:
    """
    Pickle a result for its way back from the worker.

    The classes of the user's script are pickled by name if possible, so that the loaded objects are
    instances of the original classes.
    """
    with suppress(Exception):
        return _dumps(_ByName, value)
    # Loading a class that cloudpickle recognises would overwrite the methods of the original.
    getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_CLASS", {}).clear()
    return _dumps(_ByValue, value, None)


@contextmanager
def _by_value(modules: set[ModuleType]) -> Iterator[None]:
    earlier = cloudpickle.list_registry_pickle_by_value()
    added = [module for module in modules if module.__name__ not in earlier]
    try:
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        yield
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


def _dumps(pickler: Any, value: Any, *arguments: Any) -> bytes:
    pickler(file := io.BytesIO(), *arguments).dump(value)
    return file.getvalue()


def _sage_reduction(value: Any) -> Any:
    """
    Return how to pickle a Sage object whose own pickle will not do, or ``NotImplemented``.

    Sage's own pickles forget the digits of a literal, and the arguments of ``f(x) = ...``.
    """
    if type(value) is LazyImport:
        return _same, (value._get_object(),)
    if type(value) is RealLiteral:
        return create_RealNumber, (value.literal, value.base, 0, "RNDN", value.precision())
    if isinstance(value, Expression) and value.parent() is not SR:
        return _callable_expression, (SR(value), value.arguments())
    return NotImplemented


class _ByName(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        return _sage_reduction(value)


class _Globals:
    """A placeholder for the globals of a module, so that its functions share them in the worker."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __reduce__(self) -> tuple[Any, ...]:
        return _globals, (self._name,)


class _ByValue(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, modules: Sequence[ModuleType] | None) -> None:
        """
        The functions of ``__main__`` and of the ``modules`` share their module's globals when
        loaded. If ``modules`` is ``None``, they get globals of their own, and change no module.
        """
        super().__init__(file)
        self._names = library_names()
        for module in () if modules is None else (sys.modules["__main__"], *modules):
            self.globals_ref[id(vars(module))] = _Globals(module.__name__)

    def reducer_override(self, value: Any) -> Any:
        if (reduction := _sage_reduction(value)) is not NotImplemented:
            return reduction
        if id(value) in self._names:
            return _member, self._names[id(value)]
        if isinstance(value, DynamicMetaclass):
            return NotImplemented  # Sage knows how to make its categories' classes
        if type(value) is ModuleType and is_importable(value):
            return import_module if is_library(value.__name__) else _module, (value.__name__,)
        if type(value) is cached_property:
            return cached_property, (value.func,), {"attrname": value.attrname}
        if (function := cached_function_of(value)) and not is_library(function.__module__):
            settings = value.cache_parameters() if hasattr(value, "cache_parameters") else None
            return _cached, (function, settings)
        return super().reducer_override(value)


def _same(value: Any) -> Any:
    return value


def _callable_expression(body: Any, arguments: Sequence[Any]) -> Any:
    return body.function(*arguments)


def _module(name: str) -> ModuleType:
    """Import a module, or create an empty one if the worker lacks the user's file."""
    try:
        return import_module(name)
    except ModuleNotFoundError:
        return sys.modules.setdefault(name, ModuleType(name))


def _globals(name: str) -> dict[str, Any]:
    return vars(_module(name))


def _member(module: str, name: str) -> Any:
    found = getattr(import_module(module), name)
    return found._get_object() if type(found) is LazyImport else found


def _cached(function: Any, settings: dict[str, Any] | None) -> Any:
    return cached_function(function) if settings is None else lru_cache(**settings)(function)
