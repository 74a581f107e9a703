"""Linear least squares, and the way down to the nearest minimum."""
