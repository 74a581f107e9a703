"""YAML as nodes that keep their text and position: `2.50` keeps its zero, and `no` stays a name."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import yaml

from reportgen import limits
from reportgen.errors import ExperimentError, Location, error_at
from reportgen.experiment.syntax.repair import BACKSLASH, repair, with_latex_kept

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PLAIN_TAGS = (None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "seq", "map")))


@dataclass(slots=True)
class Scalar:
    """One value as typed. `tight` marks a list item that follows its comma with no space, as the 2 in `[13,2]`."""

    location: Location
    text: str
    style: str = ""
    tight: bool = False

    @property
    def empty(self) -> bool:
        return not self.style and self.text in ("", "~", "null")


@dataclass(slots=True)
class Items:
    location: Location
    items: list[Node] = field(default_factory=list)


@dataclass(slots=True)
class Pairs:
    location: Location
    pairs: list[tuple[Scalar, Node]] = field(default_factory=list)


Node = Scalar | Items | Pairs


def compose(text: str, file: str) -> Node:
    composer = _Composer(text, file)
    try:
        return composer.document()
    except yaml.YAMLError as error:
        raise composer.explain(error) from None


def scalars(node: Node) -> Iterator[Scalar]:
    """Every value below `node`, keys aside."""
    if isinstance(node, Scalar):
        yield node
    else:
        for child in node.items if isinstance(node, Items) else [value for _, value in node.pairs]:
            yield from scalars(child)


class _Composer:
    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.lines = text.split("\n")
        self.repaired = repair(self.lines)
        self.events = yaml.parse("\n".join(map(with_latex_kept, self.repaired)), _LOADER)
        self.anchors: dict[str, tuple[Node, int, int]] = {}
        self.count = 0
        self.deepest = 0
        self.last_end = (-1, -1)

    def at(self, line: int, column: int) -> Location:
        line = min(line, len(self.lines) - 1)
        return Location(self.file, line + 1, column + 1, self.lines[line])

    def document(self) -> Node:
        root: Node = Scalar(self.at(0, 0), "")
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self.node(next(self.events), 0)
                if isinstance(node, Scalar) and node.empty:
                    continue
                if not (isinstance(root, Scalar) and root.empty):
                    raise error_at(node.location, "a second document starts here", "remove the line of three dashes")
                root = node
        return root

    def node(self, event: yaml.Event, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent) and event.start_mark and event.end_mark
        where = self.at(event.start_mark.line, event.start_mark.column)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise error_at(where, f"nothing is marked &{event.anchor}", "put text that starts with * in quotes")
            node, size, height = self.anchors[event.anchor]
            self.spend(size, depth + height, where)
            return node
        if getattr(event, "tag", None) not in _PLAIN_TAGS:
            raise error_at(
                where, "YAML tags are not allowed", "remove the tag, or put text that starts with ! in quotes"
            )
        before, outer, self.deepest = self.count, self.deepest, depth
        self.spend(1, depth, where)
        if isinstance(event, yaml.ScalarEvent):
            self.spend(len(event.value) // 100, depth, where)
            tight = self.last_end == (event.start_mark.line, event.start_mark.column - 1)
            node = Scalar(where, event.value.replace(BACKSLASH, "\\"), event.style or "", tight and not event.style)
            self.last_end = (event.end_mark.line, event.end_mark.column)
        elif isinstance(event, yaml.SequenceStartEvent):
            self.last_end = (-1, -1)
            node = Items(where, list(self.children(depth)))
        else:
            node = self.mapping(where, list(self.children(depth)), bool(getattr(event, "flow_style", False)))
        if event.anchor:
            self.anchors[event.anchor] = node, self.count - before, self.deepest - depth
        self.deepest = max(outer, self.deepest)
        return node

    def spend(self, values: int, depth: int, where: Location) -> None:
        self.count += values
        self.deepest = max(self.deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise error_at(where, f"the file is nested more than {limits.YAML_DEPTH} levels deep", "check the brackets")
        if self.count > limits.YAML_VALUES:
            message = f"the file holds more than {limits.YAML_VALUES:,} values, aliases included"
            raise error_at(where, message, "move long data to a file, and name it with `file:`")

    def children(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self.node(event, depth + 1)

    def mapping(self, where: Location, nodes: list[Node], flow: bool) -> Pairs:
        pairs: list[tuple[Scalar, Node]] = []
        merged: list[tuple[Scalar, Node]] = []
        for key, value in zip(nodes[::2], nodes[1::2], strict=True):
            if not isinstance(key, Scalar):
                raise error_at(
                    key.location, "YAML takes these brackets for its own", "put text with {{ }} or [ ] in quotes"
                )
            previous = pairs[-1][1] if pairs else None
            if key.text == "<<" and isinstance(value, Pairs):
                merged += value.pairs
            elif flow and isinstance(previous, Scalar) and previous.text and _lacks_colon(key, value):
                pairs[-1] = pairs[-1][0], _rejoin(previous, key)
            else:
                pairs.append((key, value))
        own = {key.text for key, _ in pairs}
        return Pairs(where, [pair for pair in merged if pair[0].text not in own] + pairs)

    def explain(self, error: yaml.YAMLError) -> ExperimentError:
        mark, context = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
        problem = f"{getattr(error, 'context', '') or ''} {getattr(error, 'problem', '')}"
        if mark is None:
            line = next((i for i, text in enumerate(self.lines) if not text.replace("\t", " ").isprintable()), 0)
            return error_at(self.at(line, 0), "this line holds a control character", "type it again, or save as UTF-8")
        if context and re.search("flow|quoted|simple key", problem):
            mark = context
        message, fix = _diagnosis(problem, self.repaired[min(mark.line, len(self.lines) - 1)])
        return error_at(self.at(mark.line, mark.column), message, fix)


def _lacks_colon(key: Scalar, value: Node) -> bool:
    end = key.location.column - 1 + len(key.text)
    return isinstance(value, Scalar) and not (value.text or value.style) and key.location.text[end : end + 1] != ":"


def _rejoin(value: Scalar, rest: Scalar) -> Scalar:
    """YAML cut `{value: 9,81}` at its comma."""
    if rest.tight and value.text[-1].isdigit() and rest.text[:1].isdigit():
        return Scalar(value.location, f"{value.text},{rest.text}")
    if re.match(r"\w+:\S", rest.text):
        raise error_at(rest.location, f"a space is missing after the colon in '{rest.text}'", "write it like unit: cm")
    raise error_at(
        value.location,
        f"inside {{…}} a comma ends the value, so '{rest.text}' stands alone",
        f'put a value that holds a comma or a bracket in quotes: "{value.text}, {rest.text}"',
    )


def _diagnosis(problem: str, line: str) -> tuple[str, str]:
    if "\t" in line[: len(line) - len(line.lstrip())] or "tab" in problem:
        return "this line is indented with a tab", "indent with spaces only, two for each level"
    if "escape" in problem or "hexdecimal" in problem or "hexadecimal" in problem:
        return "a backslash has a special meaning between double quotes", "use single quotes: '\\alpha'"
    if "quoted" in problem:
        return "this quote is never closed", "add the closing quote"
    if "flow" in problem and line.partition(" #")[2].rstrip().endswith(("]", "}")):
        return "the # starts a comment, so this bracket is not closed", 'put text with a # in quotes: "Run #1"'
    if "flow" in problem:
        return (
            "this bracket is not closed, or what is inside it cannot be read",
            "close it, separate items with commas, and put quotes around a formula that has a comma or a bracket",
        )
    if "simple key" in problem:
        return "this line has no colon followed by a space", "write it as name: value"
    if "mapping values" in problem:
        return ("a colon cannot stand here", "put text that holds a colon in quotes, and check the line's indentation")
    if "block" in problem:
        return ("this line does not fit in here", "indent it like the others of its section, and check its quotes")
    return f"this is not valid YAML ({problem.strip()})", "put the value in quotes"
