"""Readers of tables, gauge records, profiles and grids."""
