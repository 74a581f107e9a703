"""An experiment as its file describes it, one module a section."""
