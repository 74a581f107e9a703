"""Bytes into grids of cells. `detect` tells `text/` from `workbooks/` and from the formats of `instruments/`."""
