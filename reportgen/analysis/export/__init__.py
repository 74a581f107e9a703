"""The parts of an Analysis as JSON."""
