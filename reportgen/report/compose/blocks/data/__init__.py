"""The blocks that show instruments and readings."""
