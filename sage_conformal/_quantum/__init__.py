"""Differential operators: their graphs, the frames that expand them, and what they act on."""
