"""Safe calls into FLINT and Sage, and the exact reading of numbers and names."""
