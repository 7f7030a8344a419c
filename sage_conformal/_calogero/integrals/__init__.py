"""Liouville and Dunkl integrals, which have exact values before they have formulas."""
