"""Draws plots that are described as plain data. It computes no physics."""
