"""Rounding, and numbers, units and symbols as text, in each language."""
