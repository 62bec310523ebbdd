"""What varies from case to case: the axes of a grid, a sample, or the rows of a table."""
