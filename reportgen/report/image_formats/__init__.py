"""Users' pictures made fit to print, one module a format."""
