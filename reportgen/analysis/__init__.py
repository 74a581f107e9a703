"""Evaluates an Experiment in dependency order."""
