"""Linear long-wave theory and the exact results built on it."""
