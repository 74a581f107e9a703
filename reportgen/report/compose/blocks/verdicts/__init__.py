"""The blocks that state results, and what follows from them."""
