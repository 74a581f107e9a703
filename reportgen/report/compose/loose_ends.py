"""Warnings and advice on what a composed report lacks, or points at in vain."""

from __future__ import annotations

import re
from collections.abc import Collection

from reportgen.analysis.model.lookups import references_in
from reportgen.analysis.model.quantity import Quantity
from reportgen.errors import nearest
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.text import Prose
from reportgen.report.compose.numbering import Numbering
from reportgen.report.compose.writer import Writer
from reportgen.report.markup.anchors import anchor_of


def is_copied(prose: Prose, report: Prose) -> bool:
    """Whether a text stands in the report word for word, as `reportgen outline` leaves it."""

    def words(text: str) -> str:
        return " ".join(re.sub(r"^ *#+", "", text, flags=re.M).split())

    return f" {words(prose.text)} " in f" {words(report.text)} " or not prose.text.strip()


def warn_of_unplaced_text(writer: Writer, report: Prose) -> None:
    for key, prose in writer.experiment.text.items():
        if not writer.placed("section", key) and not is_copied(prose, report):
            message = f"text.{key} is not in the report: place it with {{{{ section {key} }}}}, or delete it here"
            writer.scope.warn("unplaced-text", message, prose.location)


def warn_of_dead_ends(writer: Writer, numbering: Numbering) -> None:
    """References to nothing, and footnotes that nothing refers to."""
    markup, scope = writer.markup, writer.scope
    placeable = {anchor_of(f"tbl-{name}"): f"table {name}" for name in scope.tables}
    made = (name for name, rows in scope.tables.items() if rows.making)
    for name in (*scope.fits, *made, *(entry.graph.name for entry in writer.analysis.graphs)):
        placeable[anchor_of(f"fig-{name}")] = f"figure {name}"
    for anchor in sorted(numbering.unknown):
        similar = nearest(anchor, (other for other in numbering.targets if other and not re.search(r"--\d+$", other)))
        hint = f"; did you mean '{similar}'?" if similar else ""
        hint = f": place it with {{{{ {placeable[anchor]} }}}}" if anchor in placeable else hint
        for reference in markup.referred.get(anchor, ()):
            scope.warn(
                "unknown-reference", f"nothing in the report is labelled '{reference.name}'{hint}", reference.location
            )
    for where, name in markup.defined_notes.items():
        if where not in markup.notes:
            scope.warn("unplaced-text", f"this footnote is not printed, since no [^{name}] marks its place", where)
    if markup.works and not markup.cited:
        message = f"only cited works are listed: cite one like [@{next(iter(markup.works.values())).key}]"
        scope.advise("unplaced-text", message, writer.experiment.bibliography[0].location)


def advise_on_gaps(writer: Writer, tabled: Collection[str]) -> None:
    """Raw data, or the working of a highlighted result, that appears nowhere. `tabled` are the columns that do."""
    scope = writer.scope
    for rows in dict.fromkeys(scope.tables.values()):
        measured = [q for q in writer.analysis.columns if q.rows is rows and q.data and not q.labels]
        if (
            rows.table
            and not rows.making
            and (lacking := [quantity.label for quantity in measured if quantity.name not in tabled])
        ):
            message = f"the readings of {', '.join(lacking)} appear nowhere: add {{{{ table {rows.name} }}}}"
            scope.advise("unplaced-data", message, rows.table.location)
    quoted = {found.name for prose in writer.experiment.prose for found in references_in(prose)}
    unseen = [quantity for quantity in writer.analysis.scalars if _is_unseen_reading(quantity, quoted, writer)]
    if unseen and not writer.shows("section", "measurements"):
        names = ", ".join(quantity.label for quantity in unseen)
        message = f"the readings of {names} appear nowhere: add {{{{ section measurements }}}}"
        scope.advise("unplaced-data", message, unseen[0].definition.location)
    for quantity in writer.analysis.highlighted if not writer.omits("working") else ():
        kind, name = ("fit", quantity.fit) if quantity.fit else ("working", quantity.name)
        shown = writer.shows(kind, name) or writer.shows("working", quantity.name) or writer.shows("sums", name)
        if (quantity.step or quantity.fit) and not shown:
            block = f"{kind} {quantity.fit or quantity.label}"
            message = f"the working of {quantity.label} appears nowhere: add {{{{ {block} }}}}"
            scope.advise("unplaced-working", message, quantity.definition.location)


def _is_unseen_reading(quantity: Quantity, quoted: Collection[str], writer: Writer) -> bool:
    data = quantity.data
    if not isinstance(data, Measurement) or data.constant:
        return False
    is_quoted = quantity.name in quoted or any(writer.shows(kind, quantity.name) for kind in ("values", "working"))
    return len(data.readings.typed) > 1 or not is_quoted
