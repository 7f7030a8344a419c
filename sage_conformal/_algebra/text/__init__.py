"""Conversion between normal forms and the user's formulas: reading, printing and storing."""
