"""
A digest of a function and of all that it can reach, which is equal only for the same computation.

An object is described as ``pickle`` would rebuild it, and a function by its code and the values
that the code reads. Addresses, line numbers and the order of sets play no part. Installed code is
described by its name and version. See "Resuming" in ``doc/surveys.md``.
"""

from __future__ import annotations

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
from sage.misc.lazy_import import LazyImport
from sage.structure.dynamic_class import DynamicMetaclass
from sage.structure.element import Matrix
from sage.symbolic.expression import Expression

from .libraries import PACKAGE, file_digest, is_importable, is_library, library_names

#: Code that uses one of these names may read values that the digest does not cover.
_DYNAMIC_BUILTINS = {"globals", "eval", "exec", "sage_eval"}
_ENVIRONMENT_NAMES = {"environ", "getenv", "argv"}
#: What Python adds to a class, and does not bear on its behaviour.
_BOOKKEEPING = {"__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "_abc_impl"}


class Fingerprint:
    """
    The ``digest`` of a value and of all that it can reach.

    If ``doubt`` is set, an equal digest proves nothing, and ``doubt`` is the reason as text.
    """

    def __init__(self, value: Any) -> None:
        self.doubt: str | None = None
        #: The user's modules that define the functions and classes which were met.
        self.modules: set[ModuleType] = set()
        #: The values that the code may read as ``module.name`` from a module of the user's.
        self.attributes: dict[tuple[str, str], Any] = {}
        self._names = library_names()
        #: The digests by ``id``. Each object is kept alive here, so that no other takes its
        #: address.
        self._seen: dict[int, tuple[Any, str]] = {}
        self._reachable_modules: dict[str, ModuleType] = {}
        self._names_in_code: set[str] = set()
        digests = [self._digest(value)]
        while places := self._unread_attributes():
            self.attributes.update(places)
            digests.append(self._digest(places))
        self.digest = self._digest(digests)

    def _unread_attributes(self) -> dict[tuple[str, str], Any]:
        """
        Return the attributes of the user's modules that the code may read, and the digest lacks.

        Any function may get hold of any module that was met. So an attribute counts if its name
        occurs anywhere in the code, as a name or as a string.
        """
        return {
            (name, word): vars(module)[word]
            for name, module in sorted(self._reachable_modules.items())
            for word in sorted(self._names_in_code.intersection(vars(module)))
            if not word.startswith("__") and (name, word) not in self.attributes
        }

    def _digest(self, value: Any) -> str:
        if value is None or type(value) in (bool, int, float, complex, str, bytes):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, f"cycle {len(self._seen)}"
            try:
                description = repr(list(map(self._digest, self._parts(value))))
            except Exception as error:  # a class may raise anything when it is pickled
                description = ""
                self._add_doubt(
                    f"it holds a {type(value).__name__} that cannot be compared: {error}"
                )
            digest = hashlib.sha256(description.encode(errors="backslashreplace")).hexdigest()
            self._seen[id(value)] = value, digest
        return self._seen[id(value)][1]

    def _add_doubt(self, reason: str) -> None:
        self.doubt = self.doubt or reason

    def _parts(self, value: Any) -> list[Any]:
        kind = type(value)
        if kind is LazyImport:
            return self._parts(value._get_object())
        if kind in (list, tuple):
            return [kind.__name__, *value]
        if kind in (set, frozenset):
            return [kind.__name__, *sorted(map(self._digest, sorted(value, key=repr)))]
        if kind is dict:
            return ["dict", *value.keys(), *value.values()]
        if kind is CodeType:
            return _code_parts(value)
        if kind is CellType:
            return ["cell", *_contents(value)]
        if kind is cached_property:
            return ["cached_property", value.func]
        if isinstance(value, ModuleType):
            return self._module_parts(value)
        if isinstance(value, Expression):
            return _expression_parts(value)
        if _is_library_member(value):
            return _named(value.__module__, value.__qualname__)
        if id(value) in self._names:
            return list(self._names[id(value)])
        if kind is FunctionType:
            return self._function_parts(value)
        if isinstance(value, Matrix):  # its pickle holds whatever it has cached
            return [value.parent(), value.list()]
        if isinstance(value, type) and not isinstance(value, DynamicMetaclass):
            self._note_module(value.__module__)
            members = {k: v for k, v in vars(value).items() if k not in _BOOKKEEPING}
            return ["class", value.__qualname__, kind, value.__bases__, members]
        if (wrapped := cached_function_of(value)) is not None:
            return ["cached", kind, wrapped]
        return _rebuilding_parts(value)

    def _note_module(self, name: Any) -> None:
        if module := _users_module(name):
            self.modules.add(module)

    def _module_parts(self, module: ModuleType) -> list[Any]:
        if not is_importable(module):
            self._add_doubt(f"it may read anything from the module {module.__name__}")
        elif is_library(module.__name__):
            return _named(module.__name__, "")
        else:
            self._reachable_modules[module.__name__] = module
        return [module.__name__]

    def _function_parts(self, function: FunctionType) -> list[Any]:
        self._note_module(function.__module__)
        code, cells, scope = function.__code__, function.__closure__ or (), function.__globals__
        parts = [code, function.__defaults__, function.__kwdefaults__, cells, vars(function)]
        if is_library(scope.get("__name__")):
            return [*parts, scope["__name__"]]
        steps = [step for inner in _nested(code) for step in dis.get_instructions(inner)]
        names = {name for inner in _nested(code) for name in inner.co_names}
        loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        for name in sorted(_DYNAMIC_BUILTINS & loaded | _ENVIRONMENT_NAMES & names):
            self._add_doubt(f"{function.__qualname__} uses {name}")
        read = {name: scope[name] for name in sorted(loaded) if name in scope}
        self._names_in_code |= names | {
            step.argval for step in steps if isinstance(step.argval, str)
        }
        imported = [step.argval for step in steps if step.opname == "IMPORT_NAME"]
        for name in _meanings(imported, scope.get("__package__") or ""):
            if module := _users_module(name):
                self._reachable_modules[name] = module
        return [*parts, read]


def cached_function_of(value: Any) -> Any:
    """Return the function inside Python's or Sage's cache, which pickle by name alone."""
    kind = type(value).__name__
    if kind == "_lru_cache_wrapper":
        return value.__wrapped__
    return value.f if kind == "CachedFunction" else None


def _users_module(name: Any) -> ModuleType | None:
    module = sys.modules.get(name)
    return module if is_importable(module) and not is_library(name) else None


def _is_library_member(value: Any) -> bool:
    """Return whether the value is a function or class that a library has under its own name."""
    if not callable(value) or not is_library(module := getattr(value, "__module__", None)):
        return False
    with suppress(AttributeError):
        found = sys.modules[module]  # type: ignore[index]
        for name in value.__qualname__.split("."):
            found = getattr(found, name)
        return found is value
    return isinstance(value, type) and module == "builtins"


def _named(module: str, name: str) -> list[Any]:
    """
    Return what identifies a member of a library.

    A third-party package may change under the same name, so its version and a digest of the
    module's file are added. The version of this package is stored in each record instead.
    """
    top = module.partition(".")[0]
    if top == PACKAGE.name or top in sys.stdlib_module_names:
        return [module, name]
    version = str(vars(sys.modules[top]).get("__version__"))
    return [module, name, version, file_digest(vars(sys.modules[module]).get("__file__") or "")]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _code_parts(code: CodeType) -> list[Any]:
    fields = "code consts names varnames freevars cellvars argcount posonlyargcount kwonlyargcount"
    found = [getattr(code, f"co_{field}") for field in [*fields.split(), "flags", "exceptiontable"]]
    return [sys.implementation.cache_tag, *found]


def _contents(cell: CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []


def _meanings(imported: list[str], package: str) -> Iterator[str]:
    """Yield the modules that these names may stand for, in absolute or relative imports."""
    parents = package.split(".")
    for name in imported:
        yield name.partition(".")[0]
        for length in range(len(parents) + 1):
            yield ".".join([*parents[:length], name]).strip(".")


def _expression_parts(expression: Any) -> list[Any]:
    """
    Return the parts of a symbolic expression.

    Its pickle would not do, since that varies with the order in which the symbols were made.
    """
    if operands := expression.operands():
        return [str(expression.parent()), expression.operator(), *operands]
    leaf = expression.pyobject() if expression.is_numeric() else str(expression)
    return [str(expression.parent()), leaf]


def _rebuilding_parts(value: Any) -> list[Any]:
    """Return the recipe by which ``pickle`` would rebuild the value."""
    reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
    recipe = reducer(value) if reducer else value.__reduce_ex__(4)
    if not isinstance(recipe, str):
        return [list(part) if isinstance(part, Iterator) else part for part in recipe]
    if not is_library(module := getattr(value, "__module__", None) or type(value).__module__):
        raise TypeError("it has only a name")
    return _named(module, recipe)
