"""Readings that are worth a look: copied, or too good. Nothing here is a verdict, or costs points."""
