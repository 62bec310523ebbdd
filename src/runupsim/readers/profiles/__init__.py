"""Cross-shore profiles."""
