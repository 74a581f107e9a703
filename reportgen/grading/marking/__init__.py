"""The page on which the instructor gives points and comments."""
