"""The `compare` section."""

from __future__ import annotations

from reportgen.errors import error_at
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.parts.definitions import references
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.nodes import Node, Scalar


def read_compare(node: Node) -> tuple[tuple[Reference, Reference], ...]:
    is_one_pair = all(isinstance(item, Scalar) for item in read.items(node))
    pairs = [references(item) for item in ([node] if is_one_pair else read.items(node))]
    if any(len(pair) != 2 for pair in pairs):
        raise error_at(node.location, "`compare` takes pairs of names", "write it like [[a, b]]")
    return tuple((pair[0], pair[1]) for pair in pairs)
