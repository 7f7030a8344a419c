"""Integrals as solutions of linear equations in an ansatz."""
