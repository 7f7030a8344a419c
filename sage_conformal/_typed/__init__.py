"""The model of a Hamiltonian that was written down as a formula."""
