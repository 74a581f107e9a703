"""An experiment file into an Experiment, with all its independent errors in one go."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from reportgen import limits
from reportgen.errors import Location, Notice, Problem, Problems, error_at, located, nearest
from reportgen.experiment.folder import DiskFolder, Folder
from reportgen.experiment.model.conventions import Conventions
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.experiment import Claim, Experiment
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.parts.data_file import Context
from reportgen.experiment.parts.definitions import references
from reportgen.experiment.parts.yaml_file import read_yaml
from reportgen.experiment.schema import EXPERIMENT
from reportgen.experiment.sections.compare import read_compare
from reportgen.experiment.sections.conventions import convention_settings, read_omit
from reportgen.experiment.sections.correlations import read_correlations
from reportgen.experiment.sections.fits import FIT, read_fit
from reportgen.experiment.sections.formulas import read_formula
from reportgen.experiment.sections.graphs import read_graph
from reportgen.experiment.sections.instruments import read_instrument
from reportgen.experiment.sections.measurements import read_constant, read_measurement
from reportgen.experiment.sections.tables import TABLE, read_table
from reportgen.experiment.sections.text import TEXT_SECTIONS, read_bibliography, read_report, read_text, report_file
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.nodes import Node, Pairs, Scalar, scalars

FORMAT = 1
_WORDS = ("title", "authors", "course", "date", "language", "text", "report", "bibliography", "omit")
T = TypeVar("T")


def folder_of(path: Path, allow_outside: bool = False) -> DiskFolder:
    """The file that the user names may itself be a link; what it names in turn may not lead out."""
    folder = DiskFolder(path.parent, allow_outside=True)
    with located(Location(str(path))):
        folder.read(path.name, limits.EXPERIMENT_BYTES)
    folder.allow_outside = allow_outside
    return folder


def load(folder: Folder, name: str, with_report: bool = True) -> Draft:
    if name.lower().endswith((".csv", ".tsv", ".xlsx", ".xls", ".ods")):
        fix = f"start an experiment from it: reportgen new lab.yaml --data {name}"
        raise error_at(Location(folder.label(name)), "this is a data file, not an experiment", fix)
    return Draft(read_yaml(folder, name), folder, name, with_report)


def require_format(fields: Fields) -> None:
    if fields.get("format", read.whole) not in (None, FORMAT):
        where = fields.nodes["format"].location
        raise error_at(where, f"this version of reportgen reads format {FORMAT}", "update reportgen")


class Draft:
    """An experiment as far as it could be read.

    `problems` holds what could not, and `unreadable` the names that those parts define. The analysis can then
    find its own errors in the rest, and report both kinds together. `slips` are those of the problems that lie
    outside the calculation, in the title or the text for instance, and change no result.
    """

    def __init__(self, root: Node, folder: Folder, name: str, with_report: bool = True) -> None:
        self.with_report = with_report
        self.problems = Problems()
        self.unreadable: set[str] = set()
        self.slips: list[Problem] = []
        self.folder = folder
        self.fields = Fields(root, EXPERIMENT, self.problems)
        stray = (
            [key.location for key, value in root.pairs if _is_only_words(key, value)] if isinstance(root, Pairs) else []
        )
        self.slips += [problem for problem in self.problems.found if problem.location in stray]
        if len(self.problems.found) > len(self.slips):
            self.unreadable.add("*")  # a misspelt section may define any name
        require_format(self.fields)
        self.experiment = self._experiment(name)

    @property
    def report_file(self) -> str | None:
        """The Markdown file that `report` names, whether it exists or not."""
        return self._get("report", report_file)

    def _experiment(self, name: str) -> Experiment:
        instruments = self._named("instruments", read_instrument)
        known: dict[str, Instrument | None] = dict.fromkeys(self.unreadable)
        context = Context(self.folder, known | {instrument.name: instrument for instrument in instruments})
        constants = self._named("constants", read_constant)
        experiment = Experiment(
            name,
            self.folder,
            title=self._get("title", read.text) or "",
            title_line=self.fields.places["title"].line if "title" in self.fields else 1,
            authors=self._get("authors", lambda node: tuple(map(read.text, read.items(node)))) or (),
            course=self._get("course", read.text) or "",
            date=self._get("date", read.text) or "",
            language=self._get("language", lambda _: self.fields.choice("language") or "") or "en",
            conventions=Conventions(**self._get("conventions", partial(convention_settings, folder=self.folder)) or {}),
            text=self._get("text", partial(read_text, problems=self.problems)) or {},
            report=self._get("report", partial(read_report, folder=self.folder)) if self.with_report else None,
            bibliography=self._get("bibliography", partial(read_bibliography, folder=self.folder)) or (),
            omit=self._get("omit", read_omit) or (),
            instruments=instruments,
            measurements=constants + self._named("measurements", partial(read_measurement, context=context)),
            correlations=self._get("correlations", read_correlations) or (),
            tables=self._named("tables", partial(read_table, context=context)),
            formulas=self._named("formulas", read_formula),
            fits=self._named("fits", read_fit),
            graphs=self._named("graphs", read_graph),
            compare=self._get("compare", read_compare) or (),
            results=self._get("results", references) or (),
            claims=self._named("claimed", lambda key, node: Claim(Reference(key.text, key.location), read.text(node))),
        )
        return replace(experiment, notices=(*context.notices, *self._doubtful_commas(experiment)))

    def _get(self, key: str, reader: Callable[[Node], T]) -> T | None:
        found, count = None, len(self.problems.found)
        with self.problems.collect():
            found = self.fields.get(key, reader)
        if key in _WORDS:
            self.slips += self.problems.found[count:]
        return found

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
        """Warnings for commas that may group thousands.

        Among decimal points, `1,500` more likely means fifteen hundred.
        """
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


def _is_only_words(key: Scalar, value: Node) -> bool:
    """Whether a top-level key, right or wrong, holds nothing that the calculation could need."""
    meant = key.text if key.text in EXPERIMENT.keys else nearest(key.text, [*EXPERIMENT.keys, *TEXT_SECTIONS.keys])
    if meant is None:
        return isinstance(value, Scalar) and not re.match(r"[-+(]?\d", value.text)
    return meant in _WORDS or meant in TEXT_SECTIONS.keys


def _inner_names(node: Node) -> set[str]:
    """The columns of a table, or the parameters of a fit."""
    found: set[str] = set()
    for key, value in node.pairs if isinstance(node, Pairs) else ():
        if isinstance(value, Pairs):
            found |= {name.text for name, _ in value.pairs}
        elif key.text in ("columns", "parameters") or key.text not in FIT.keys | TABLE.keys:
            found |= {word for scalar in scalars(value) for word in re.findall(r"\w+", scalar.text)}
    return found
