"""Partial fractions in many variables, for denominators too large to multiply out."""
