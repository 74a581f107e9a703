"""Each command with its options. It imports its work only when it runs, so that --help is instant."""
