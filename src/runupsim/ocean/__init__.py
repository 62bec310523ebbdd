"""The engines of a whole coast: a fault's displacement, long waves on a grid, and transects."""
