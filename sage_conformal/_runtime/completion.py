"""Tab completion that shows what this package offers, and little else."""

from __future__ import annotations

#: The modules whose methods mostly refuse, and so are not shown.
_REFUSING_MODULES = ("._inherited", "._elsewhere")


def completions(instance: object, names: list[str], inherited: set[str]) -> list[str]:
    """
    Filter ``names`` for the tab completion of ``instance``.

    The result has the names that classes of this package define, and those that start with an
    underscore. Of the hundreds of methods that come from Sage, only those listed in ``inherited``
    are kept.
    """
    modules = {cls: cls.__module__ for cls in type(instance).__mro__}
    own = inherited.union(
        name
        for cls, module in modules.items()
        if module.startswith("sage_conformal") and not module.endswith(_REFUSING_MODULES)
        for name, value in vars(cls).items()
        if getattr(value, "__name__", name) == name  # aliases only serve Sage's global functions
    )
    return [name for name in names if name.startswith("_") or name in own]
