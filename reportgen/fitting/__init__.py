"""Least squares: a fit as one more differentiable function of its inputs."""
