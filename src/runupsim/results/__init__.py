"""Writing, opening and exporting results."""
