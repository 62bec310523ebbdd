"""Waves as levels against time."""
