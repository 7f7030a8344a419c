"""Dunkl operators, and the charges and intertwiners of a Calogero model that they give."""
