"""A page of HTML on paper: the two engines, and the placing of figures and tables."""
