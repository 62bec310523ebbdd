"""From a result to hazard curves."""
