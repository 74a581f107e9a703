"""Laws fitted to columns, and the estimate from a drawn line."""
