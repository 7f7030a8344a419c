"""Cartesian, polar and curvilinear charts, and the change to spherical coordinates."""
