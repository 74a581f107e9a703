"""Readings and instruments into uncertain values."""
