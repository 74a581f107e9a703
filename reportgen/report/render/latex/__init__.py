"""A Document as LaTeX source."""
