"""Checks submissions: recomputes each, names the mistakes in its claims, and applies a rubric."""
