"""How high a long wave runs up a coast, and whether to trust the number."""
