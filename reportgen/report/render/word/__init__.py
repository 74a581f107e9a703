"""A Document as a Word file, in WordprocessingML (ECMA-376)."""
