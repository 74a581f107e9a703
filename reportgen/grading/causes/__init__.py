"""The usual mistakes, replayed to see which gives a wrong claim."""
