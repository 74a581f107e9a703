"""YAML and data files into a checked, frozen description that remembers its lines."""
