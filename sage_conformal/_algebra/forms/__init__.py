"""Functions in normal form: their symbols, rings, gradings, roots and Poisson brackets."""
