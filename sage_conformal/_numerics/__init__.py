"""Floating-point values, motions, and what pictures sample."""
