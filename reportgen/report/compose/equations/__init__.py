"""Lines of maths that several blocks share."""
