"""Commutators and relations of conserved operators, as polynomials in generators."""
