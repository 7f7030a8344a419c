"""Finite reflection groups: roots, classes and invariants, with no mechanics."""
