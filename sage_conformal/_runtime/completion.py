"""Tab completion that shows what this package offers, and little else."""

from __future__ import annotations


def completions(instance: object, names: list[str], inherited: set[str]) -> list[str]:
    """Keep the names that this package defines, and of Sage's hundreds only ``inherited``."""
    modules = {cls: cls.__module__ for cls in type(instance).__mro__}
    own = inherited.union(
        name
        for cls, module in modules.items()
        if module.startswith("sage_conformal") and not module.endswith("._inherited")
        for name, value in vars(cls).items()
        if getattr(value, "__name__", name) == name  # an alias is for Sage's global functions
    )
    return [name for name in names if name.startswith("_") or name in own]
