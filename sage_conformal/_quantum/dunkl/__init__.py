"""
Dunkl operators, and the charges and intertwiners of a Calogero model that are built from them.
"""
