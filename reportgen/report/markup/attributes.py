"""Pandoc's attributes, such as `{#fig-bench width=45%}` or `{.appendix}`."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from reportgen.errors import Location, nearest
from reportgen.report.markup.context import Context

_PART = re.compile(
    r"""\\label\{(?P<label>[^{}]*)\}|#(?P<id>[^\s{},]+)|"""
    r"""(?P<key>[\w-]+) *= *(?P<value>"[^"]*"|'[^']*'|[^\s{},]+)|\.(?P<class>[\w-]+)|-"""
)


@dataclass(frozen=True)
class Attributes:
    """`settings` holds each `key=value`, and each `.class` with no value. `{-}` is the class unnumbered."""

    labels: list[str]
    settings: dict[str, str]


def read_attributes(typed: str, known: Collection[str], context: Context, where: Location) -> Attributes:
    """A setting that is not `known` is warned of."""
    labels, settings = [], {}
    for part in _PART.finditer(typed):
        if part.lastgroup in ("label", "id"):
            labels.append(part[part.lastgroup])
        elif (key := (part["key"] or part["class"] or "unnumbered").lower()) in known:
            settings[key] = (part["value"] or "").strip("\"'")
        else:
            hint = f"; did you mean '{similar}'?" if (similar := nearest(key, known)) else ""
            context.warn("unreadable-markdown", f"{{{part[0]}}} has no effect here{hint}", where)
    return Attributes(labels, settings)
