"""Ways to leave some cases of a test to ``make test-all``."""

import pytest


def long(*values):
    """Return one case, with the mark ``long``."""
    return pytest.param(*values, marks=pytest.mark.long)


def long_except(cases, *quick):
    """Return the cases of one parameter, with the mark ``long`` on all but the ``quick`` ones."""
    assert all(case in cases for case in quick)
    return [case if case in quick else long(case) for case in cases]
