"""Exact decisions: linear relations, dependent roots, signs in regions, and growth."""
