"""What one cell holds: a number, a time, a name with its unit."""
