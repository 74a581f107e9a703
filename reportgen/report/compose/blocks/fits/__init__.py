"""The blocks that describe a fit."""
