"""The one-dimensional shallow-water solver."""
