"""The search that raises the order until the integrals reach their upper bound."""
