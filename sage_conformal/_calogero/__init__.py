"""Rational Calogero models of the finite reflection groups."""
