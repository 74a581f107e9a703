"""The automatic report, in the Markdown that an author would write. It leaves out what is placed elsewhere."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import Quantity, Rows
from reportgen.errors import InputError
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.spans import all_spans
from reportgen.report.compose.blocks.data.instruments import instrument_blocks
from reportgen.report.compose.blocks.data.made_tables import made_title
from reportgen.report.compose.blocks.data.noise import noise_blocks
from reportgen.report.compose.blocks.working.measured import measured_blocks
from reportgen.report.compose.steps import in_file_order, kind_of
from reportgen.report.compose.subjects import comparisons_by_subject, typeable
from reportgen.report.compose.writer import Writer, capitalised
from reportgen.report.document import Block, Maths, Text, plain
from reportgen.report.markup.anchors import anchor_of
from reportgen.report.markup.markdown import parsed

_ORDER = ("abstract", "aim", "theory", "procedure", "instruments", "data", "observations", "analysis", "comparison",
          "discussion", "conclusions", "references", "appendix")  # fmt: skip
_UNNUMBERED = ("abstract", "references", "appendix")
_MOST_NAMED = 4  # quantities in a heading or a sentence


def default_outline(writer: Writer, with_prose: bool = False) -> str:
    """The whole report. The texts are copied into it `with_prose`, and otherwise placed by their keys."""
    automatic, parts = Automatic(writer), []
    if writer.analysis.highlighted and not writer.omits("results"):
        parts += automatic.block("section", "results")
    for key in _ORDER:
        if content := list(automatic.section(key) if key in COMPUTED else _text(key, writer, with_prose)):
            parts += [f"# {writer.language[f'section.{key}']}" + " {-}" * (key in _UNNUMBERED), *content]
    return "\n\n".join(parts) + "\n"


def _text(key: str, writer: Writer, with_prose: bool) -> Iterator[str]:
    prose = writer.experiment.text.get(key)
    if prose and prose.text.strip() and not writer.placed("section", key):
        copy = copied(prose) if with_prose else None
        yield copy or f"{{{{ section {key} }}}}"
        if not copy:
            return
    if key == "references" and not writer.placed("section", "bibliography") and _cites(writer):
        yield "{{ section bibliography }}"


def copied(prose: Prose) -> str | None:
    """A text with its headings one level below a section's. None if it would not read the same among the others."""
    text, lines = parsed(prose.text), prose.text.split("\n")
    headings = [node for node in text.tree.walk() if node.type == "heading"]
    if (
        text.front_matter
        or any(node.level or node.markup[0] != "#" for node in headings)
        or re.search(r"\]\[|\\(?:sub)*section|\\appendix", prose.text)
        or any(span.kind == "unclosed" for span in text.scanned.spans)
    ):
        return None
    for node in headings:
        line = text.scanned.lines[node.map[0] if node.map else 0]
        lines[line] = re.sub(r"^ *#+ *", "#" * min(6, int(node.tag[1]) + 2 - text.top_level) + " ", lines[line])
    return "\n".join(lines)


def _cites(writer: Writer) -> bool:
    spans = (span for prose in writer.experiment.prose for span, _ in all_spans(prose.text))
    pointers = (span for span in spans if span.kind in ("citation", "reference") or "cite" in span.text)
    words = {word.casefold() for span in pointers for word in re.findall(r"\*|\w[\w:./+&-]*(?<![:./+-])", span.source)}
    return bool(writer.markup.works) and bool(words & {"*", *writer.markup.works})


def uncertainty_blocks(writer: Writer) -> list[Block]:
    """`{{ section uncertainties }}`: how those of the readings come about."""
    return [*measured_blocks(writer), *noise_blocks(writer)]


class Automatic:
    """Gives each computed section as paragraphs of Markdown."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.scope = writer.scope
        self.tabled = {rows for rows in self.scope.tables.values() if rows.table and not rows.making}
        self.table_names: dict[Rows, str] = {}  # under which the tables of groups were placed

    def section(self, key: str) -> Iterable[str]:
        return [] if self.writer.placed("section", key) else COMPUTED[key](self)

    def block(self, kind: str, name: str, typed: str = "") -> list[str]:
        """The block, unless it is omitted or placed. `typed` is how the author would name it."""
        is_wanted = not self.writer.omits(name if kind == "section" else kind) and not self.writer.placed(kind, name)
        return [f"{{{{ {kind} {typed or name} }}}}"] * is_wanted

    def _of(self, kind: str, quantity: Quantity) -> list[str]:
        with suppress(InputError):
            if self.scope.find(quantity.label) is quantity:
                return self.block(kind, quantity.name, quantity.label)
        return self.block(kind, quantity.name)

    def _scratch(self) -> Writer:
        """A writer to try a block with, so that the real one's anchors stay free."""
        scratch = Writer(self.writer.analysis)
        scratch.placements = self.writer.placements
        return scratch

    def instruments(self) -> list[str]:
        return self.block("section", "instruments") if instrument_blocks(self._scratch()) else []

    def data(self) -> Iterator[str]:
        if self.writer.experiment.measurements:
            yield from self.block("section", "measurements")
        tables = dict.fromkeys(rows for rows in self.scope.tables.values() if rows.table and not rows.making)
        for rows in tables:
            if block := self.block("table", rows.name):
                read = [one for one in self.writer.analysis.columns if one.rows is rows and one.data and not one.labels]
                if 0 < len(read) <= _MOST_NAMED:
                    symbols = as_markdown(self.writer.listed(map(self.writer.named, read)))
                    yield self._lead("readings", table=f"@tbl-{rows.name}", symbols=symbols)
                else:
                    yield self._lead("rows", table=f"@tbl-{rows.name}")
                yield from block

    def analysis(self) -> Iterator[str]:
        for title, content in self._parts():
            if content:
                yield from (f"## {as_markdown(title)}", *content)

    def comparison(self) -> Iterator[str]:
        for name in comparisons_by_subject(self.writer):
            quantity = self.scope.quantities.get(name)
            yield from self._of("comparison", quantity) if quantity else self.block("comparison", name)

    def _parts(self) -> Iterator[tuple[Text, list[str]]]:
        writer, say = self.writer, self.writer.say
        if uncertainty_blocks(self._scratch()):
            yield say("heading.measured"), self.block("section", "uncertainties")
        for kind, group in itertools.groupby(in_file_order(self.scope.jobs), key=kind_of):
            if kind == "table":
                for rows in (self.scope.tables[job.label] for job in group):
                    yield made_title(writer, rows), list(self._made(rows))
            elif kind == "fit":
                for fit in (self.scope.fits[job.label] for job in group):
                    described = capitalised(writer.short_text(fit.spec.description, fit.location))
                    yield described or say("heading.fit", name=fit.name), list(self._fit(fit))
            else:
                yield self._formulas([self.scope.quantities[job.name] for job in group])
        yield say("heading.graphs"), list(self._graphs())
        uncertain = [quantity for quantity in writer.analysis.results if writer.analysis.u(quantity)]
        yield say("heading.budget"), [block for quantity in uncertain for block in self._of("budget", quantity)]

    def _formulas(self, quantities: list[Quantity]) -> tuple[Text, list[str]]:
        writer = self.writer
        worked = [quantity for quantity in quantities if self._of("working", quantity)]
        content = [block for quantity in worked for block in self._of("working", quantity)]
        content += [part for quantity in quantities if quantity.rows for part in self._table(quantity.rows)]
        if not 0 < len(worked) <= _MOST_NAMED:
            return writer.say("heading.derived"), content
        return writer.say("heading.formulas", symbols=writer.listed(map(writer.named, worked))), content

    def _table(self, rows: Rows, name: str = "") -> list[str]:
        """A table of groups, where its first column is computed."""
        name = name or next((name for name, other in self.scope.tables.items() if other is rows), "")
        if rows in self.tabled or not name or not (block := self.block("table", name)):
            return []
        self.tabled.add(rows)
        self.table_names[rows] = name
        return [self._lead("groups" if rows.key else "rows", table=f"@tbl-{name}"), *block]

    def _made(self, rows: Rows) -> Iterator[str]:
        """Peaks, a histogram or a spectrum, whose thousands of rows are left to its figure."""
        yield from self.block("working", rows.name)  # which brings the figure
        if self.writer.omits("working") and not self.writer.placed("working", rows.name):
            figure = self.block("figure", rows.name)
            yield from [self._lead("made", figure=f"@fig-{rows.name}"), *figure] if figure else []
        if rows.table and rows.table.recipe and rows.table.recipe.method == "spectrum":
            self.tabled.add(rows)
        yield from self._table(rows)

    def _fit(self, fit: FitResult) -> Iterator[str]:
        yield from self.block("fit", fit.name)
        if fit.key and (earlier := self.table_names.get(fit.key.rows)):
            yield self._lead("groups", table=f"@tbl-{earlier}")
        elif fit.key:
            yield from self._table(fit.key.rows, fit.name)
        lead = "graph" if not fit.law.curve else "fit" if fit.parameters else "theory"
        yield from self._figure("fits", fit.name, lead, fit.x, [fit.y])
        if any(group.graphical for part in fit.parts for group in part.groups):
            yield from self.block("graphical", fit.name)

    def _graphs(self) -> Iterator[str]:
        for entry in self.writer.analysis.graphs:
            yield from self._figure(
                "graphs", entry.graph.name, "graph", entry.points[0].x, [one.y for one in entry.points]
            )

    def _figure(self, section: str, name: str, lead: str, x: Quantity, ys: list[Quantity]) -> list[str]:
        writer = self.writer
        is_ambiguous = name in self.scope.fits and any(entry.graph.name == name for entry in writer.analysis.graphs)
        typed = f"{section}.{name}" if is_ambiguous else name
        reference = f"@fig-{typed}" if name.isidentifier() else rf"\autoref{{{anchor_of(f'fig-{typed}')}}}"
        symbols = writer.listed([Maths(symbol)] for symbol in dict.fromkeys(map(writer.symbol, ys)))
        sentence = self._lead(lead, figure=reference, y=as_markdown(symbols), x=as_markdown(writer.named(x)))
        block = self.block("figure", name if section == "fits" else typed, typeable(typed))
        return [sentence, *block] if block else []

    def _lead(self, key: str, **parts: str) -> str:
        return self.writer.language.say(f"lead.{key}", **parts)


COMPUTED: dict[str, Callable[[Automatic], Iterable[str]]] = {
    "instruments": Automatic.instruments,
    "data": Automatic.data,
    "analysis": Automatic.analysis,
    "comparison": Automatic.comparison,
}


def as_markdown(text: Text) -> str:
    """Markdown that reads back as this text of words and maths."""
    parts = []
    for part in text:
        if isinstance(part, Maths):
            parts.append(f"${part.latex}$" if re.match(r"[A-Za-z\\]", part.latex) else rf"\({part.latex}\)")
        else:
            words = re.sub(r"[*`{}$@#<&^]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain([part]).replace("\\", "\0"))
            parts.append(words.replace("\0", "&#92;").replace("[", "&#91;"))
    return "".join(parts)
