"""From the errors of the points to those of the parameters."""
