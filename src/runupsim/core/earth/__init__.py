"""What lies on a map: grids, faults, sites, and the waves between them."""
