"""What a figure shows, as a Plot for `reportgen.figures` to draw."""
