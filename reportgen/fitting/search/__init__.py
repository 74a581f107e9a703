"""The best parameters of a law, found without start values."""
