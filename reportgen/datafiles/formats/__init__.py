"""Bytes into grids of cells, one module a format."""
