"""Functional independence, and sets of integrals that are independent or in involution."""
