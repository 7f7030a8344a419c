"""The systems that ``models`` offers, by family."""
