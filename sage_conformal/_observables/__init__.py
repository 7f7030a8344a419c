"""Functions on phase space as graphs of operations, and the questions that they answer."""
