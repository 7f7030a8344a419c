"""The values of the parameters at which a system has more integrals than in general."""
