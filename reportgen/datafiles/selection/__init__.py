"""The table and the columns that were asked for, as numbers."""
