"""What is said of a result: its budget, intervals and comparisons."""
