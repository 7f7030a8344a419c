"""Liouville and Dunkl integrals, which can be evaluated exactly without being expanded."""
