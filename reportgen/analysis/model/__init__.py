"""What the stages share: quantities, fit results, names, and the scope that holds them."""
