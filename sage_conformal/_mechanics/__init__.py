"""Conformal mechanics on any phase space: observables, points, multiplets."""
