"""Tables of cells, however they are separated, headed and spelled."""
