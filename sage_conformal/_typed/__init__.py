"""The model of a *typed* system: one whose Hamiltonian was written down as a formula."""
