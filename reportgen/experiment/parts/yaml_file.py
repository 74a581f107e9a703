"""A YAML file of the folder as nodes."""

from __future__ import annotations

from reportgen import limits
from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import Location, error_at, located
from reportgen.experiment.folder import Folder
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.nodes import Node, compose


def read_yaml(folder: Folder, name: str, where: Location | None = None) -> Node:
    """The file's root node. `where` is the place that names the file."""
    with located(where or Location(folder.label(name))):
        text, _ = decode(folder.read(name, limits.EXPERIMENT_BYTES))
    root = compose(text, folder.label(name))
    if read.is_empty(root):
        raise error_at(root.location, "this file is empty", "check that it was saved, and that it is the right one")
    return root
