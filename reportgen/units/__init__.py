"""Units: their algebra, their names and how they are typed."""
