"""The mathematics of measurement: pure functions on arrays, with no knowledge of files or wording."""
