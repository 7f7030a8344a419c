"""The graph of operators, its products, and the quantisation that defines them."""
