"""An experiment file into an Experiment, with all its independent errors in one go."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from reportgen import limits
from reportgen.datafiles.decode import decode
from reportgen.errors import Location, Notice, Problems, error_at, located
from reportgen.experiment import fields as read
from reportgen.experiment import keys
from reportgen.experiment.calculations import read_fit, read_formula, read_graph
from reportgen.experiment.definitions import references
from reportgen.experiment.fields import Fields
from reportgen.experiment.files import Context
from reportgen.experiment.folder import DiskFolder, Folder
from reportgen.experiment.instruments import read_instrument
from reportgen.experiment.measurements import read_constant, read_measurement
from reportgen.experiment.model import Claim, Conventions, Correlation, Experiment, Instrument, Prose, Reference
from reportgen.experiment.nodes import Items, Node, Pairs, Scalar, compose, scalars
from reportgen.experiment.tables import read_table

FORMAT = 1
T = TypeVar("T")


def folder_of(path: Path, allow_outside: bool = False) -> DiskFolder:
    """The file that the user names may itself be a link; what it names in turn may not lead out."""
    folder = DiskFolder(path.parent, allow_outside=True)
    with located(Location(str(path))):
        folder.read(path.name, limits.EXPERIMENT_BYTES)
    folder.allow_outside = allow_outside
    return folder


def read_yaml(folder: Folder, name: str, where: Location | None = None) -> Node:
    """`where` is the place that names the file."""
    with located(where or Location(folder.label(name))):
        text, _ = decode(folder.read(name, limits.EXPERIMENT_BYTES))
    root = compose(text, folder.label(name))
    if read.is_empty(root):
        raise error_at(root.location, "this file is empty", "check that it was saved, and that it is the right one")
    return root


def load(folder: Folder, name: str) -> Draft:
    if name.lower().endswith((".csv", ".tsv", ".xlsx", ".xls", ".ods")):
        fix = f"start an experiment from it: reportgen new lab.yaml --data {name}"
        raise error_at(Location(folder.label(name)), "this is a data file, not an experiment", fix)
    return Draft(read_yaml(folder, name), folder, name)


def require_format(fields: Fields) -> None:
    if fields.get("format", read.whole) not in (None, FORMAT):
        where = fields.nodes["format"].location
        raise error_at(where, f"this version of reportgen reads format {FORMAT}", "update reportgen")


def convention_settings(node: Node, folder: Folder) -> dict[str, Any]:
    """Only the conventions that are set, so that a rubric can lay its own over a student's."""
    if isinstance(node, Scalar):
        node = read_yaml(folder, node.text, node.location)
        if isinstance(node, Pairs) and [key.text for key, _ in node.pairs] == ["conventions"]:
            node = node.pairs[0][1]
    fields = Fields(node, keys.CONVENTIONS)
    numbers = {"level": read.level, "compatible_within": read.positive}
    return {key: fields.need(key, numbers[key]) if key in numbers else fields.choice(key) for key in fields.nodes}


class Draft:
    """An experiment as far as it could be read.

    `problems` holds what could not, and `unreadable` the names that those parts define. The analysis can then
    find its own errors in the rest, and report both kinds together.
    """

    def __init__(self, root: Node, folder: Folder, name: str) -> None:
        self.problems = Problems()
        self.unreadable: set[str] = set()
        self.folder = folder
        self.fields = Fields(root, keys.EXPERIMENT, self.problems)
        if self.problems.found:
            self.unreadable.add("*")  # a misspelt section may define any name
        require_format(self.fields)
        self.experiment = self._experiment(name)

    def _experiment(self, name: str) -> Experiment:
        instruments = self._named("instruments", read_instrument)
        known: dict[str, Instrument | None] = dict.fromkeys(self.unreadable)
        context = Context(self.folder, known | {instrument.name: instrument for instrument in instruments})
        constants = self._named("constants", read_constant)
        experiment = Experiment(
            name,
            self.folder,
            title=self._get("title", read.text) or "",
            authors=self._get("authors", lambda node: tuple(map(read.text, read.items(node)))) or (),
            course=self._get("course", read.text) or "",
            date=self._get("date", read.text) or "",
            language=self._get("language", lambda _: self.fields.choice("language") or "") or "en",
            conventions=Conventions(**self._get("conventions", partial(convention_settings, folder=self.folder)) or {}),
            text=self._get("text", _prose) or {},
            instruments=instruments,
            measurements=constants + self._named("measurements", partial(read_measurement, context=context)),
            correlations=self._get("correlations", _correlations) or (),
            tables=self._named("tables", partial(read_table, context=context)),
            formulas=self._named("formulas", read_formula),
            fits=self._named("fits", read_fit),
            graphs=self._named("graphs", read_graph),
            compare=self._get("compare", _pairs) or (),
            results=self._get("results", references) or (),
            claims=self._named("claimed", lambda key, node: Claim(Reference(key.text, key.location), read.text(node))),
        )
        return replace(experiment, notices=(*context.notices, *self._doubtful_commas(experiment)))

    def _get(self, key: str, reader: Callable[[Node], T]) -> T | None:
        with self.problems.collect():
            return self.fields.get(key, reader)
        return None

    def _named(self, key: str, reader: Callable[[Scalar, Node], T]) -> tuple[T, ...]:
        expectation = f"`{key}` needs a name for each entry, like `name: …`"
        entries = self._get(key, lambda node: read.entries(node, expectation, self.problems))
        if entries is None and key in self.fields:
            self.unreadable.add("*")
        if len(entries or ()) > limits.DEFINITIONS:
            raise error_at(self.fields.places[key], f"there are more than {limits.DEFINITIONS} {key}", "use a table")
        found: list[T] = []
        for name, node in entries or ():
            count = len(found)
            with self.problems.collect():
                found.append(reader(name, node))
            if len(found) == count:
                self.unreadable |= {name.text, *_inner_names(node)}
        return tuple(found)

    def _doubtful_commas(self, experiment: Experiment) -> list[Notice]:
        """Among decimal points, `1,500` more likely means fifteen hundred."""
        sections = [self.fields.nodes[key] for key in ("constants", "measurements", "tables") if key in self.fields]
        values = [v for node in sections for v in scalars(node) if re.match(r"[-+(]?\d", v.text) and v.style != "|"]
        if experiment.style.mark == "," or not any(re.search(r"\d\.\d", value.text) for value in values):
            return []
        doubtful = [(value, re.match(r"[-+(]?([1-9]\d{0,2}),(\d{3})\b", value.text)) for value in values]
        return [
            Notice("decimal-comma", f"{m[1]},{m[2]} is read as {m[1]}.{m[2]}, not as {m[1]}{m[2]}", value.location)
            for value, m in doubtful
            if m and not re.search(r"\b0,\d", value.text)  # 5,253 ± 0,015 speaks for itself
        ]


def _inner_names(node: Node) -> set[str]:
    """The columns of a table, or the parameters of a fit."""
    found: set[str] = set()
    for key, value in node.pairs if isinstance(node, Pairs) else ():
        if isinstance(value, Pairs):
            found |= {name.text for name, _ in value.pairs}
        elif key.text in ("columns", "parameters") or key.text not in keys.FIT.keys | keys.TABLE.keys:
            found |= {word for scalar in scalars(value) for word in re.findall(r"\w+", scalar.text)}
    return found


def _prose(node: Node) -> dict[str, Prose]:
    found = {}
    for section, value in Fields(node, keys.TEXT_SECTIONS).nodes.items():
        text = "\n".join(f"1. {read.text(i)}" for i in value.items) if isinstance(value, Items) else read.text(value)
        if len(text) > limits.TEXT_CHARACTERS:
            raise error_at(
                value.location, f"the text is longer than {limits.TEXT_CHARACTERS:,} characters", "shorten it"
            )
        is_block = isinstance(value, Scalar) and value.style in ("|", ">")
        where = Location(value.location.file, value.location.line + 1) if is_block else value.location
        found[section] = Prose(text, where)
    return found


def _correlations(node: Node) -> tuple[Correlation, ...]:
    found = []
    for item in read.items(node):
        fields = Fields(item, keys.CORRELATION)
        between, coefficient = (fields.need("between", references), float(fields.need("coefficient", read.decimal)))
        if len({name.name for name in between}) < max(2, len(between)):
            raise error_at(item.location, "a correlation joins two different measurements", "write between: [a, b]")
        if abs(coefficient) > 1:
            raise error_at(fields.nodes["coefficient"].location, "a coefficient lies between -1 and 1", "check it")
        found += [Correlation(first, second, coefficient) for first, second in itertools.combinations(between, 2)]
    return tuple(found)


def _pairs(node: Node) -> tuple[tuple[Reference, Reference], ...]:
    is_one_pair = all(isinstance(item, Scalar) for item in read.items(node))
    pairs = [references(item) for item in ([node] if is_one_pair else read.items(node))]
    if any(len(pair) != 2 for pair in pairs):
        raise error_at(node.location, "`compare` takes pairs of names", "write it like [[a, b]]")
    return tuple((pair[0], pair[1]) for pair in pairs)
