"""Pickles that give a worker the user's code as it is in memory, and not as it is on disk."""

from __future__ import annotations

import io
import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache
from importlib import import_module
from types import ModuleType
from typing import Any

import cloudpickle
from sage.misc.cachefunc import cached_function
from sage.misc.lazy_import import LazyImport

from .libraries import is_importable, is_library, library_names
from .sameness import Fingerprint, cached_function_of


def packed(value: Any, fingerprint: Fingerprint) -> list[bytes]:
    """Return the pickles to try: by value where that works, and then with modules by name."""
    pickles = []
    with suppress(Exception), _by_value(fingerprint.modules):
        pickles.append(_dumps((fingerprint.attributes, value)))
    if not pickles or fingerprint.modules or fingerprint.attributes:
        try:
            pickles.append(cloudpickle.dumps(({}, value)))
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
        setattr(import_module(module), name, attribute)
    return value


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


def _dumps(value: Any) -> bytes:
    _Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self._names = library_names()

    def reducer_override(self, value: Any) -> Any:
        if type(value) is LazyImport:
            return _same, (value._get_object(),)
        if id(value) in self._names:
            return _member, self._names[id(value)]
        if type(value) is ModuleType and is_importable(value):
            return import_module, (value.__name__,)
        if type(value) is cached_property:
            return cached_property, (value.func,), {"attrname": value.attrname}
        if (function := cached_function_of(value)) and not is_library(function.__module__):
            settings = value.cache_parameters() if hasattr(value, "cache_parameters") else None
            return _cached, (function, settings)
        return super().reducer_override(value)


def _same(value: Any) -> Any:
    return value


def _member(module: str, name: str) -> Any:
    found = getattr(import_module(module), name)
    return found._get_object() if type(found) is LazyImport else found


def _cached(function: Any, settings: dict[str, Any] | None) -> Any:
    return cached_function(function) if settings is None else lru_cache(**settings)(function)
