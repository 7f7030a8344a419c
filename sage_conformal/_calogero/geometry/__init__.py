"""The two charts of a Calogero model, and the forces from its mirrors."""
