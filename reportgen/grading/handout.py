"""The students' starting file for a rubric: its names, instruments and sections, and none of its answers."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from reportgen.experiment.load import folder_of
from reportgen.experiment.parts.yaml_file import read_yaml
from reportgen.experiment.sections.text import TEXT_SECTIONS
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.formula.tree import ELEMENTARY, FIT_FUNCTIONS, Call, names, walk
from reportgen.formula.tree import Node as Tree
from reportgen.grading.rubric import Required, Rubric, computed_names, load_rubric
from reportgen.notation.language import language
from reportgen.units.unit import Unit

_OF_VALUES = {*ELEMENTARY, *FIT_FUNCTIONS, "kelvin", "celsius", "weighted_mean", "sinc", "erf"}  # the rest take columns


def handout(path: Path) -> str:
    """A valid experiment file. What the student must fill in is commented out, since it cannot stand empty."""
    rubric, folder = load_rubric(path), folder_of(path)
    root = _pairs(read_yaml(folder, path.name))
    if isinstance(conventions := root.get("conventions"), Scalar) and conventions.text:  # a file, which students lack
        conventions = read_yaml(folder, conventions.text)
        conventions = _pairs(conventions).get("conventions", conventions)
    return "\n".join(_Handout(rubric, root).lines(conventions)).rstrip() + "\n"


class _Handout:
    def __init__(self, rubric: Rubric, root: dict[str, Node]) -> None:
        self.rubric = rubric
        self.root = root
        self.words = language(rubric.language)
        self.formulas = {formula.definition.name: formula.expression.tree for formula in rubric.formulas}
        laws = [expression.tree for fit in rubric.fits for expression in fit.expressions]
        trees = [*self.formulas.values(), *laws]
        groups = [fit.by.name for fit in rubric.fits if fit.by]
        self.used = dict.fromkeys([*(name for tree in trees for name in names(tree)), *groups])
        calls = [part for tree in trees for part in walk(tree) if isinstance(part, Call)]
        of_columns = [call.arguments[0] for call in calls if call.function not in _OF_VALUES]
        self.columns = {*self._behind([*laws, *of_columns]), *groups}

    def _behind(self, trees: Iterable[Tree]) -> set[str]:
        found: set[str] = set()
        pending = [name for tree in trees for name in names(tree)]
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += names(self.formulas[name]) if name in self.formulas else []
        return found

    def lines(self, conventions: Node | None) -> Iterator[str]:
        rubric, words = self.rubric, self.words
        yield from (f"# {line}" for line in words["handout.start"].split("\n"))
        yield f"title: {_quoted(rubric.title or words['handout.title'])}"
        yield f"authors: [{words['handout.author']}]"
        yield f"language: {rubric.language}"
        if isinstance(conventions, Pairs):
            yield f"conventions: {_flow(conventions)}"
        yield from self._sections()
        yield from _section(
            "instruments", (f"{n}: {_flow(v)}" for n, v in _pairs(self.root.get("instruments")).items())
        )
        # A constant that no formula uses may well be the answer.
        given = {name: node for name, node in _pairs(self.root.get("constants")).items() if name in self.used}
        yield from _section("constants", (f"{name}: {_flow(node)}" for name, node in given.items()))
        for key, entries in self._to_fill_in():
            yield from _section(key, entries, "# ")

    def _sections(self) -> Iterator[str]:
        required = [*(self.rubric.sections.demand if self.rubric.sections else ())]
        required += [key for key in self.rubric.manual if key in TEXT_SECTIONS.keys and key not in required]
        keys = [key for key in TEXT_SECTIONS.keys if key in required]
        if len(keys) == len(required):
            yield from _section("text", (f"{key}: |" for key in keys), note=self.words["handout.text"])
            return
        yield from ("", f"# {self.words['handout.report']}", "report: |")
        for key in required:
            yield from (f"  # {self.words[f'section.{key}']} {{#sec-{key}}}" if key in keys else f"  # {key}", "")
        for key in ("data", "analysis"):
            yield from (f"  # {self.words[f'section.{key}']}", f"  {{{{ section {key} }}}}", "")

    def _to_fill_in(self) -> Iterator[tuple[str, list[str]]]:
        rubric = self.rubric
        defined = {
            *computed_names(rubric),
            *(c.definition.name for c in rubric.constants),
            *(f.name for f in rubric.fits),
        }
        open_names = [
            n for n in {**rubric.quantities, **self.used} if n not in ("pi", "π") and _short(n) not in defined
        ]
        entries = {name: rubric.quantities.get(name) or Required(name) for name in open_names}
        is_read = {n: n in self.used or "." in n or bool(e.instrument or e.readings) for n, e in entries.items()}
        tables: dict[str, dict[str, Required]] = {}
        for name, entry in entries.items():
            is_single = entry.claim or entry.reference or entry.uncertainty
            if not is_single and ("." in name or name in self.columns):
                owner = name.rpartition(".")[0] or next((n.rpartition(".")[0] for n in entries if "." in n), "data")
                tables.setdefault(owner, {}).setdefault(_short(name), entry)
        in_tables = {name for columns in tables.values() for name in columns}
        single = {name: entry for name, entry in entries.items() if _short(name) not in in_tables and "." not in name}
        yield "measurements", [self._measurement(name, entry) for name, entry in single.items() if is_read[name]]
        yield "tables", [line for name, columns in tables.items() for line in self._table(name, columns)]
        fits = []
        for fit in rubric.fits:
            parameters = ", ".join(f"{p.definition.name}: {{{_unit(p.definition.unit)}}}" for p in fit.parameters)
            law = f"laws: [{', '.join('…' * len(fit.laws))}]" if fit.further else "law: …"
            fits += [
                f"{fit.name}:",
                f"  {law}",
                f"  parameters: {{{parameters}}}" if parameters else "  parameters: []",
            ]
            fits += [f"  {setting}" for setting in self._settings("fits", fit.name)]
        yield "fits", fits
        units = {f.definition.name: f.definition.unit for f in rubric.formulas}
        units |= {
            name: entry.claim.demand if entry.claim else None for name, entry in single.items() if not is_read[name]
        }
        parts = {name: ["formula: …", _unit(unit), *self._settings("formulas", name)] for name, unit in units.items()}
        yield "formulas", [f"{name}: {{{', '.join(filter(None, own))}}}" for name, own in parts.items()]
        claims = {name: entry.claim.demand for name, entry in rubric.quantities.items() if entry.claim}
        yield "claimed", [f"{name}: (… ± …) {'…' if unit is None else unit}".rstrip() for name, unit in claims.items()]

    def _settings(self, section: str, name: str) -> list[str]:
        """What changes a result, and cannot be told from the theory."""
        typed = _pairs(_pairs(self.root.get(section)).get(name))
        return [f"{key}: {_flow(typed[key])}" for key in ("by", "common", "uncertainties", "range") if key in typed]

    def _measurement(self, name: str, entry: Required) -> str:
        data = f"readings: {_blanks(entry.readings.demand)}" if entry.readings else "value: …"
        return f"{name}: {{{data}, {self._described(entry)}}}"

    def _table(self, name: str, columns: dict[str, Required]) -> Iterator[str]:
        yield from (f"{name}:", "  columns:")
        yield from (f"    {column}: {{{self._described(entry)}}}" for column, entry in columns.items())
        row = ", ".join(_blanks(entry.readings.demand) if entry.readings else "…" for entry in columns.values())
        count = self.rubric.fitted_points.demand if self.rubric.fitted_points else 3
        yield from ("  rows:", *[f"    - [{row}]"] * min(max(count, 1), 20))

    def _described(self, entry: Required) -> str:
        return "unit: …" + (f", instrument: {entry.instrument.name}" if entry.instrument else "")


def _section(key: str, entries: Iterable[str], mark: str = "", note: str = "") -> list[str]:
    lines = [f"{mark}  {entry}" for entry in entries]
    return ["", *([f"# {note}"] if note else []), f"{mark}{key}:", *lines] if lines else []


def _short(name: str) -> str:
    return name.rpartition(".")[2]


def _blanks(count: int) -> str:
    return f"[{', '.join('…' * min(max(count, 1), 10))}]"


def _unit(unit: Unit | None) -> str:
    return f"unit: {unit}" if unit else ""


def _pairs(node: Node | None) -> dict[str, Node]:
    return {key.text: value for key, value in node.pairs} if isinstance(node, Pairs) else {}


def _flow(node: Node) -> str:
    """The node on one line, as the instructor typed its values."""
    if isinstance(node, Pairs):
        return "{" + ", ".join(f"{key.text}: {_flow(value)}" for key, value in node.pairs) + "}"
    if isinstance(node, Items):
        parts = [("," if getattr(item, "tight", False) else ", ") + _flow(item) for item in node.items]
        return f"[{''.join(parts).lstrip(', ')}]"
    return _quoted(node.text)


def _quoted(text: str) -> str:
    text = " ".join(text.split())
    if re.fullmatch(r"(?:[\w(.±]|-\d)[^,:#\[\]{}]*|", text):
        return text
    return "'" + text.replace("'", "''") + "'" if "\\" in text else json.dumps(text, ensure_ascii=False)
