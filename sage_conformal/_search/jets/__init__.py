"""Power series of integrals at a point, and the upper bound that they give."""
