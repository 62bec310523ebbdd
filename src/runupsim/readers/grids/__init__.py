"""Elevation grids."""
