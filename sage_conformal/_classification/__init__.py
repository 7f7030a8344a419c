"""Ranks, relations, generators and commuting sets of integrals."""
