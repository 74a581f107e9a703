"""Pandoc's `@label` and `[@key, p. 3]`, which are cross references or citations by what they name."""

from __future__ import annotations

import re

from reportgen.errors import Location
from reportgen.report.document import Text
from reportgen.report.markup.anchors import anchor_of
from reportgen.report.markup.context import Context

_PREFIX = re.compile(r"(?:sec|eq|eqn|fig|tbl|tab)[-:]", re.I)
_ITEM = re.compile(r"([^@]*?)(-?)@\{?(\w(?:[\w:./+&-]*\w)?)\}?[, ]*(.*)")


def _is_label(name: str, context: Context) -> bool:
    if name.casefold() in context.works:
        return False
    return bool(_PREFIX.match(name)) or anchor_of(name) in context.anchors.labels


def at_sign(name: str, context: Context, where: Location) -> Text:
    """What `@name` prints. In a report without a bibliography, a name that is no label is just text."""
    if _is_label(name, context):
        label, rest = _cut(name, context)
        return [context.refer(label, where), rest]
    return context.cite([name], "", where) if context.experiment.bibliography else [f"@{name}"]


def _cut(name: str, context: Context) -> tuple[str, str]:
    """The label, and what ran into it for want of a space, as in "@fig-a/b"."""
    found = re.fullmatch(r"([^/+]+)(.*)", name)
    return (found[1], found[2]) if found and anchor_of(name) not in context.anchors.labels else (name, "")


def bracketed(typed: str, context: Context, where: Location) -> Text:
    """What `[see @a, p. 3; @b]` prints, given without its brackets."""
    found = [_ITEM.fullmatch(part.strip()) for part in _parts(typed)]
    if len(items := list(filter(None, found))) < len(found):
        return [context.as_typed(f"[{typed}]", "an @ needs a key right after it", where, "unknown-reference")]
    if not any(_may_be_meant(item, context) for item in items):
        return [f"[{typed}]"]
    if not any(item[1] or item[4] or _is_label(item[3], context) for item in items):
        return context.cite([item[3] for item in items], "", where)
    text: Text = []
    for before, minus, name, note in (item.groups() for item in items):
        text += [", " * bool(text), before]
        if _is_label(name, context):
            text += [context.refer(name, where, named=not minus), f", {note}" * bool(note)]
        else:
            text += context.cite([name], note.replace("--", "–"), where)
    return text


def _may_be_meant(item: re.Match[str], context: Context) -> bool:
    """In "[measured @20 °C]", the @ only means "at"."""
    name = item[3]
    if _is_label(name, context) or name.casefold() in context.works:
        return True
    return not name[0].isdigit() and (not item[1] or bool(context.experiment.bibliography))


def _parts(typed: str) -> list[str]:
    parts = []
    for part in typed.split(";"):
        head, _, tail = part.partition("@")
        first, *others = re.split(r",? *(?=@)", tail)
        parts += [f"{head}@{first}", *filter(None, others)]
    return parts
