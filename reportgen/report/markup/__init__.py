"""The author's Markdown and maths."""
