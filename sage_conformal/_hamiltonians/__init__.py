"""H, I and radial Hamiltonians as objects, classical and quantum, with one interface."""
