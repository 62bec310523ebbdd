"""The built-in shorelines."""
