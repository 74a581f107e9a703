"""Grids into tables: where the header and the data lie."""
