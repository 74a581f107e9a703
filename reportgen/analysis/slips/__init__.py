"""Warnings and advice on what is probably not meant."""
