"""Differential operators as graphs: how they are built, expanded, compared and applied."""
