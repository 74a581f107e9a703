"""The parts of a report, each built from the Analysis as blocks of the document."""
