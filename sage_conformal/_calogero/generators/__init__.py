"""Generators of the invariant integrals of I, and their algebra from exact values."""
