"""Text from any source, split into cells. `text_file` is the entry."""
