"""One module a key of the file, with that section's keys and its reader."""
