"""What it costs to write an observable out."""

from __future__ import annotations

from .nodes import Observable


class Sizes:
    """The answers for a space in which everything is expanded already. Others estimate."""

    def is_cheap_to_expand(self, observable: Observable) -> bool:
        return True

    def is_quick_to_write(self, observable: Observable, most_terms: int) -> bool:
        """Return whether the form in the user's variables may be short, and is cheap to find."""
        return len(observable.normal_form()) <= most_terms

    def check_writable(self, observable: Observable) -> None:
        """Refuse an observable whose form in the user's variables would be too large."""
