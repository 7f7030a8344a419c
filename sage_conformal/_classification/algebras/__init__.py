"""Relations among integrals, tables of their brackets, and shorter forms of both."""
