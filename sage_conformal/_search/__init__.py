"""The search for all the integrals of an order: a bound from jets, and ways to reach it."""
