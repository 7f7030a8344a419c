"""One computation over many models: running it, storing it, tabulating it."""
