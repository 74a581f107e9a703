"""Lays a page out, and again only where a page came out too empty, or a course's margins leave less room."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from reportgen.report.render.printing.estimates import PAGE_HEIGHT
from reportgen.report.render.printing.floats import FLOATS, MOST_EMPTY, Block, placed
from reportgen.report.render.printing.footnotes import PREFIX
from reportgen.report.render.printing.galley import Galley
from reportgen.report.render.printing.layout import Layout, Point
from reportgen.report.render.shrinking import MEASURE, refitted

_MOST_LAYOUTS = 4


class Engine(Protocol):
    needs_ends: bool  # it finds where elements start, but not where they end

    def lay_out(self, page: str) -> Layout: ...


def paginated(page: str, engine: Engine) -> Layout:
    galley = Galley(page)
    order = galley.blocks if galley.opening is None else placed(galley.blocks, PAGE_HEIGHT, galley.opening)
    html = galley.page(order, engine.needs_ends)
    layout, measure = engine.lay_out(html), MEASURE
    if not layout.is_measured:
        return layout
    if abs(layout.measure - MEASURE) > 0.01 * MEASURE:
        measure = layout.measure
        if (narrowed := refitted(html, measure)) != html:
            layout = engine.lay_out(narrowed)
    pages = best = _Measured(layout, galley.names, order)
    for _ in range(_MOST_LAYOUTS - 1):
        if not (order := pages.improved()):
            break
        layout = engine.lay_out(refitted(galley.page(order, engine.needs_ends), measure))
        pages = _Measured(layout, galley.names, order)
        best = min(best, pages, key=lambda each: each.badness)
    return best.layout


class _Measured:
    """The blocks with the heights that they turned out to have, and the holes that they left."""

    def __init__(self, layout: Layout, names: Sequence[str], order: Sequence[Block]) -> None:
        self.layout, self.order = layout, list(order)
        self.spans: list[tuple[Point, Point]] = []
        self.holes: dict[int, float] = {}  # by the position of the block that starts the next page
        if not all(names[block.index] in layout.starts for block in order):
            return  # a course's stylesheet hides some
        for position, block in enumerate(order):
            start = layout.starts[names[block.index]]
            end = layout.ends.get(names[block.index], start._replace(y=start.y + block.height))
            self.spans.append((start, end))
            height = (end.page - start.page) * layout.height + end.y - start.y
            solid = block.least >= block.height or (block.kind in FLOATS and not block.broken)
            self.order[position] = replace(block, height=height, least=height if solid else min(block.least, height))
        for position in range(1, len(order)):
            self._note_gap(position)

    def _note_gap(self, position: int) -> None:
        block, before = self.order[position], self.order[position - 1]
        start, end = self.spans[position][0], self.spans[position - 1][1]
        if start.page == end.page:
            if block.kind not in FLOATS and before.kind not in FLOATS:
                self.order[position] = replace(block, above=start.y - end.y)
                self.order[position - 1] = replace(before, below=min(before.below, start.y - end.y))
        elif before.kind != "page":
            footnotes = [point.y for name, point in self.layout.starts.items() if _is_footnote(name, point, end)]
            empty = min(footnotes, default=self.layout.top + self.layout.height) - end.y
            if empty > MOST_EMPTY * self.layout.height and self._needed(position) > empty - 30:
                self.holes[position] = empty / self.layout.height  # else the course asked for a new page

    def _needed(self, position: int) -> float:
        needed = 0.0
        for block in self.order[position:]:
            needed += block.above + (block.height if block.holds else block.least)
            if not block.holds:
                break
        return needed

    @property
    def badness(self) -> float:
        return sum(self.holes.values())

    def improved(self) -> list[Block]:
        """Another order from the first page on that can be mended, or none."""
        for position in self.holes:
            page = self.spans[position - 1][1].page
            first = next(at for at, (start, _) in enumerate(self.spans) if start.page >= page)
            start = self.spans[min(first, position - 1)][0] if first < position else self.spans[position - 1][1]
            rest = [replace(self.order[first], above=0.0) if first < position else self.order[first]]
            rest += self.order[first + 1 :]
            # Footnotes have taken this much of the page, and will again.
            notes = self.layout.top + self.layout.height - self.spans[position - 1][1].y
            notes -= self.holes[position] * self.layout.height
            new = placed(rest, self.layout.height, max(0.0, start.y - self.layout.top + notes))
            if _changes(new) != _changes(rest):
                return self.order[:first] + new
        return []


def _is_footnote(name: str, point: Point, after: Point) -> bool:
    return name.startswith(PREFIX) and point.page == after.page


def _changes(order: Sequence[Block]) -> list[tuple[int, float, bool]]:
    return [(block.index, block.lowered, block.broken) for block in order]
