"""What is asked of an operator: equality, order, classical limit, formula and stored form."""
