"""A checked class as pages, a gradebook and JSON."""
