"""An Analysis as a Document."""
