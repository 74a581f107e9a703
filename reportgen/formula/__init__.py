"""Formulas as trees: parse, check units, differentiate, evaluate, print. Nothing is ever executed."""
