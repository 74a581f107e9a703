"""YAML nodes, their repair, and numbers as they are typed."""
