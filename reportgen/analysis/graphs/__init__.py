"""What the figures of fits and of `graphs` show, in the units of their axes."""

from reportgen.analysis.graphs.model import GraphResult
from reportgen.analysis.graphs.requests import graph_result

__all__ = ["GraphResult", "graph_result"]
