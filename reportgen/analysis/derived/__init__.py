"""Formulas, and the functions that they call."""
