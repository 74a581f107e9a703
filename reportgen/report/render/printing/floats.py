"""Which figures and tables move, and where to, so that the text fills the pages. Lengths are in points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

MOST_EMPTY = 0.18  # of a page's height
FLOATS = ("figure", "table")
_SMALLEST_PICTURE = 0.72  # of its own size; a graph's labels are still 7 points then
_TABLE_START = 95.0  # its caption, its head and two rows
_SAFETY = 9.0  # a float is said to fit only with this to spare, since a wrong yes leaves a hole


@dataclass(frozen=True)
class Block:
    """A block of the report. `kind` is heading, text, page (a break), figure or table; the last two may move.

    `least` is as much of it as must stand on the page where it starts. One that `holds` stays with the next.
    `picture` is the height of a figure's picture or a table's lines, before they were `lowered`. A `broken` table may
    run over pages; a short one becomes so only if it `may_break`.
    """

    index: int
    kind: str
    height: float
    least: float
    above: float = 0.0
    below: float = 0.0
    holds: bool = False
    picture: float = 0.0
    may_break: bool = False
    lowered: float = 0.0
    broken: bool = False

    @property
    def give(self) -> float:
        return max(0.0, (1 - _SMALLEST_PICTURE) * self.picture - self.lowered)

    def lower(self, by: float) -> Block:
        return replace(self, height=self.height - by, least=self.least - by, lowered=self.lowered + by)


def placed(blocks: Sequence[Block], page_height: float, start: float = 0.0, safety: float = _SAFETY) -> list[Block]:
    """The blocks in the order in which to print them, the first of them `start` below the top of a page."""
    pages = _Pages(page_height, start, safety)
    for position, block in enumerate(blocks):
        if block.kind in FLOATS:
            rest = (later.kind for later in blocks[position + 1 :] if later.kind not in FLOATS)
            pages.add_float(block, ends_section=next(rest, "heading") != "text")
        else:
            pages.add(block)
    return pages.finished()


class _Pages:
    """The pages as they fill. A float that does not fit waits for the next, and those of its kind wait behind it."""

    def __init__(self, height: float, start: float, safety: float) -> None:
        self.height, self.safety = height, safety
        self.done: list[Block] = []
        self.on_page: list[Block] = []  # those that start on the current page
        self.held: list[Block] = []
        self.waiting: list[Block] = []
        self.y, self.margin = start, 0.0

    def add(self, block: Block) -> None:
        if block.kind == "page":
            self.finished()
            self.done.append(block)
            self._turn()
        elif block.holds:
            self.held.append(block)
        else:
            while self.y and self._room(*self.held, block) < block.least:
                self._end_page()
            self._put_held()
            self._put(block)
            self._put_waiting()

    def add_float(self, block: Block, ends_section: bool) -> None:
        in_turn = all(other.kind != block.kind for other in self.waiting)
        if in_turn and block.broken:
            self.add(block)
        elif in_turn and (not self.y or self._room(*self.held, block) >= block.height + self.safety):
            self._put_held()
            self._put(block)
        elif ends_section and self.held and self.held[-1].kind == "heading":
            self._add_under_heading(block, in_turn)
        else:
            self.waiting.append(block)

    def _add_under_heading(self, block: Block, in_turn: bool) -> None:
        """A section's only content stays with its heading, unless that would leave the page too empty."""
        squeezed = self._squeezed(block, self._room(*self.held, block)) if in_turn else None
        if self._is_too_empty() and not squeezed:
            self.waiting.append(block)
            return
        if squeezed and self._is_too_empty():
            block = squeezed
        else:
            self._end_page()
            while self.waiting or (self.y and self._room(*self.held, block) < block.least):
                self._end_page()
        self._put_held()
        self._put(block)

    def finished(self) -> list[Block]:
        self._put_held()
        while self.waiting:
            self._end_page()
        self.done += self.on_page
        self.on_page = []
        return self.done

    def _room(self, *blocks: Block) -> float:
        """What is left of the page for the last of these."""
        y, margin = self.y, self.margin
        for block in blocks:
            y += max(margin, block.above) * bool(y)
            room, y, margin = self.height - y, y + block.height, block.below
        return room

    def _is_too_empty(self) -> bool:
        return self.height - self.y > MOST_EMPTY * self.height

    def _put(self, block: Block) -> None:
        self.y += max(self.margin, block.above) * bool(self.y) + block.height
        self.margin = block.below
        self.on_page.append(block)
        if self.y > self.height:
            rest = self.y % self.height if block.least < block.height else 0.0
            self._turn()
            self.y, self.margin = rest and max(rest + 7, min(block.least, 29.0)), block.below

    def _put_held(self) -> None:
        for block in self.held:
            self._put(block)
        self.held = []

    def _put_waiting(self) -> None:
        while block := next(filter(self._fits, self._first_waiting()), None):
            self._put_float(block, block)

    def _put_float(self, waiting: Block, fitting: Block) -> None:
        self.waiting.remove(waiting)
        for block in self._held_before(waiting):
            self.held.remove(block)
            self._put(block)
        self._put(fitting)

    def _held_before(self, block: Block) -> list[Block]:
        """The headings that still wait for their text, and that this float must not pass."""
        headings = [held.index for held in self.held if held.kind == "heading" and held.index < block.index]
        return [held for held in self.held if held.index <= max(headings, default=-1)]

    def _first_waiting(self) -> list[Block]:
        """Of each kind, the float whose turn it is."""
        return [b for at, b in enumerate(self.waiting) if all(other.kind != b.kind for other in self.waiting[:at])]

    def _fits(self, block: Block) -> bool:
        return not self.y or self._room(*self._held_before(block), block) >= block.least + self.safety

    def _turn(self) -> None:
        self.done += self.on_page
        self.on_page, self.y, self.margin = [], 0.0, 0.0

    def _end_page(self) -> None:
        """Nothing more fits as it is. A hole is filled with a float made to fit, or failing that, moved up."""
        for remedy in (self._squeeze, self._move_up) if self._is_too_empty() else ():
            if any(remedy(block) for block in self._first_waiting()):
                return
        self._turn()
        self._put_waiting()

    def _squeeze(self, block: Block) -> bool:
        """Make the float fit, if need be with the help of the pictures that are on the page already."""
        room = self._room(*self._held_before(block), block)
        fitting = self._squeezed(block, room)
        lacking, give = block.least + self.safety - room, sum(each.give for each in (*self.on_page, block))
        if not fitting and 0 < lacking <= give:
            self.y -= lacking / give * (give - block.give)
            *self.on_page, fitting = (each.lower(lacking / give * each.give) for each in (*self.on_page, block))
        if fitting:
            self._put_float(block, fitting)
            self._put_waiting()
        return bool(fitting)

    def _squeezed(self, block: Block, room: float) -> Block | None:
        lacking = block.least + self.safety - room
        if lacking <= block.give:
            return block.lower(max(lacking, 0.0))
        if block.may_break and not (block.broken or block.lowered) and room > _TABLE_START and lacking > 40:
            return replace(block, broken=True, least=_TABLE_START)
        return None

    def _move_up(self, block: Block) -> bool:
        """Put the float before the last of the page's text, which then runs over. It stays under its heading."""
        y = self.y
        for count in range(len(self.on_page) - 1, -1, -1):
            last, before = self.on_page[count], self.on_page[count - 1] if count else None
            if last.kind != "text" or self._held_before(block):
                return False
            y -= last.height + max(last.above, before.below if before else 0.0)
            room = self.height - y - block.above
            fitting = self._squeezed(block, room)
            if fitting and not fitting.broken and not (before and before.holds and before.kind != "heading"):
                displaced, self.on_page = self.on_page[count:], self.on_page[:count]
                held, self.held = self.held, []
                self.y, self.margin = max(y, 0.0), 0.0
                waiting, self.waiting = [other for other in self.waiting if other is not block], []
                self._put(fitting)
                for text in displaced:
                    self.add(text)
                self.held, self.waiting = self.held + held, waiting
                self._put_waiting()
                return True
        return False
