"""
From an integral of H to integrals of the Casimir I: sections II and III of the paper.

The paper is the one that the README cites. A name in parentheses, such as (decomp), is the label of
one of its equations; ``doc/equations.md`` lists them.
"""
