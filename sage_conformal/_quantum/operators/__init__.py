"""The graph of operators, their products, and the quantisation that defines them."""
