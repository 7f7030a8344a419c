"""Functions on phase space as graphs of operations, and exact answers to questions about them."""
