"""
The result of a computation, stored in two forms.

The ``values`` of a record are plain JSON that any program can read, with text for what JSON lacks.
Where that loses information, the record's ``objects`` also have a *tree* from which the value can
be rebuilt. In a tree, a dictionary with a single key, such as ``{"rational": "1/2"}``, names the
kind of an object. See "Results" in ``doc/surveys.md``.
"""

from __future__ import annotations

import json
import pickle
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import isfinite
from numbers import Integral
from typing import Any

import numpy
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import Matrix

from .._algebra.kernel.literals import FLOATS
from .._stored import Stored, restored, stored_form
from .shipping import packed_result

#: The column of a computation that returns no dictionary.
RESULT = "result"
#: An integer with more bits is stored as text, as Python's JSON reader refuses over 4,300 digits.
_LONGEST_INTEGER = 14_000
_NUMBERS = {"float": float, "integer": Integer, "rational": Rational}


def plain(value: Any, keeps_objects: bool = False) -> Any:
    """
    Return a value as JSON data, with text for what JSON lacks.

    With ``keeps_objects``, the objects of this package stay as they are.
    """
    if value is None or type(value) in (bool, str):
        return value
    if isinstance(value, Integral):
        if int(value).bit_length() > _LONGEST_INTEGER:
            return str(Integer(value))
        return int(value) if getattr(value, "is_proved", True) else repr(value)
    if isinstance(value, Stored):
        return value if keeps_objects else str(value)
    if isinstance(value, FLOATS) and (number := float(value)) == value:
        return number if isfinite(number) else str(number)
    if isinstance(value, Mapping):
        return {str(key): plain(entry, keeps_objects) for key, entry in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(entry, keeps_objects) for entry in value]
    if isinstance(value, (numpy.ndarray, numpy.bool_)):
        return plain(value.tolist(), keeps_objects)
    return value.str() if isinstance(value, Matrix) else str(value)


def stored_values(result: Any) -> dict[str, Any]:
    """Return the ``values`` of a record, and the ``objects`` for columns that JSON cannot hold."""
    is_row = isinstance(result, Mapping) and len(set(map(str, result))) == len(result)
    values, objects = {}, {}
    for name, value in result.items() if is_row else [(RESULT, result)]:
        value = list(value) if isinstance(value, Iterator) else value
        values[str(name)] = shown = plain(value)
        if (tree := _encoded(value, shown)) != shown:
            objects[str(name)] = tree
    return {"values": values, "objects": objects}


def _encoded(value: Any, shown: Any) -> Any:
    """Return the tree of a value whose plain form is ``shown``."""
    kind = type(value)
    if value is None or kind in (bool, str) or kind is type(shown) is int:
        return shown
    if kind is Integer:
        return {"integer": shown}
    if kind is float:
        return value if isfinite(value) else {"float": shown}
    if kind is Rational:
        return {"rational": shown}
    if kind in (list, tuple):
        entries = list(map(_encoded, value, shown))
        return entries if kind is list else {"tuple": entries}
    if kind is dict and len(value) == len(shown):
        pairs = zip(value.items(), shown.values(), strict=True)
        return {"dict": [[_encoded(k, plain(k)), _encoded(v, text)] for (k, v), text in pairs]}
    if isinstance(value, Stored):
        with suppress(TypeError, ValueError):
            data = json.dumps(stored_form(value), allow_nan=False)
            return {"stored": json.loads(data)}
    try:
        return {"pickle": b64encode(packed_result(value)).decode()}
    except Exception as error:  # a class may raise anything when it is pickled
        return {"lost": f"only the text of this {kind.__name__} could be stored: {error}"}


def decoded(tree: Any, shown: Any = None, unpickles: bool = True) -> Any:
    """
    Rebuild a value from its tree.

    If ``unpickles`` is false, only the objects of this package are rebuilt. Pickles and numbers are
    then replaced by their part of ``shown``, the plain form of the value.
    """

    def entries(trees: list[Any], views: Any) -> list[Any]:
        views = [None] * len(trees) if unpickles else views
        return [decoded(*pair, unpickles) for pair in zip(trees, views, strict=True)]

    if isinstance(tree, list):
        return entries(tree, shown)
    if not isinstance(tree, dict):
        return tree
    ((kind, content),) = tree.items()
    if kind == "stored":
        return restored(content)
    if kind == "tuple":
        return tuple(entries(content, shown))
    if kind == "dict":
        keys = [decoded(key) for key, _ in content] if unpickles else list(shown)
        views = None if unpickles else shown.values()
        return dict(zip(keys, entries([value for _, value in content], views), strict=True))
    if not unpickles:
        return shown
    if kind == "pickle":
        return pickle.loads(b64decode(content))
    if kind not in _NUMBERS:
        raise ValueError(content if kind == "lost" else f"{kind!r} is no kind of stored value")
    return _NUMBERS[kind](str(content))


def leaves(tree: Any, kind: str) -> list[Any]:
    """Return the contents of all the nodes of one kind in a tree."""
    if isinstance(tree, dict):
        return [tree[kind]] if kind in tree else leaves(tree.get("tuple", tree.get("dict")), kind)
    return [leaf for entry in tree for leaf in leaves(entry, kind)] if type(tree) is list else []
