"""
Floating-point values of observables, trajectories, and the data from which pictures are drawn.
"""
