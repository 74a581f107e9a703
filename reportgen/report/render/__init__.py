"""A Document as a file, one module a format. Nothing here knows the Analysis."""
