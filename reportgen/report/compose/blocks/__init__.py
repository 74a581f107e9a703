"""One module a kind of block: data, working, fits, budgets and the rest."""
