"""
Partial fractions in many variables, for denominators too large to multiply out.

Read the modules in this order:

- ``walls``: the irreducible polynomials that stand in denominators;
- ``reduction_rules``: identities between walls, and division by them;
- ``flats`` and ``saturation``: those identities for linear walls, and for all others;
- ``arrangement``: the reduction of a sum of fractions to normal form;
- ``fraction_sums`` and ``partial_fractions``: arithmetic, and the class that other packages use.
"""
