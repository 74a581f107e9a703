"""The functions of columns, other than the means."""
