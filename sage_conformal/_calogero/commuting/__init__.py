"""The search for polynomial integrals in involution, in rank 4."""
