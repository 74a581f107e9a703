"""The blocks that work a result out."""
