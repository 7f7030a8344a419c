"""The values of functions in exact numbers, residues, balls, arrays and Taylor series."""
