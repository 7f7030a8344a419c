"""
Surveys: one computation run on many systems, with its results stored and tabulated.

:mod:`.running` hands each case to an executor. There :mod:`.isolation` starts a :mod:`.guardian`
process, which forks the :mod:`.worker` that computes. ``doc/surveys.md`` is the user's guide.
"""
