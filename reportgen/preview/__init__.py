"""The live preview of `reportgen serve`."""
