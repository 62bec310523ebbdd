"""The built-in coasts."""
