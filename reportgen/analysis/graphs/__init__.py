"""What the figures of fits and of `graphs` show, in the units of their axes."""
