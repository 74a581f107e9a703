"""A page of HTML as a run of blocks that can be put in another order.

The template marks them with comments, which users' text, being escaped, cannot imitate.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import astuple, replace

from reportgen.report.render.printing.floats import FLOATS, Block
from reportgen.report.render.printing.layout import AREA_PROBES
from reportgen.report.render.text_sizes import LINE

_BLOCK = re.compile(r"<!--block (\[[^]]*\])-->(.*?)<!--/block-->", re.S)
_OPENING = re.compile(r"<!--opening ([\d.]+)-->")
_LAST_TAGS = re.compile(r"(?:</(?:figure|div)>\s*)?</\w+>\s*$")  # inside a float's margins
_FIRST_TAG = re.compile(r'\s*<\w+(?:[^<>]*? id="([^"]*)")?')


def block_start(estimate: Block) -> str:
    return f"<!--block {json.dumps(astuple(estimate))}-->"


def opening(height: float) -> str:
    """Says that the estimates hold, and how much of the first page stands before the first block."""
    return f"<!--opening {height:.1f}-->"


def before_end(page: str, tag: str, addition: str) -> str:
    before, end, after = page.rpartition(f"</{tag}>")
    return before + addition + end + after if end else page + addition


class Galley:
    """`blocks` are in the report's own order, and `names` are their elements' ids."""

    def __init__(self, page: str) -> None:
        pieces = _BLOCK.split(page)
        self._between, self._html = pieces[::3], pieces[2::3]
        self.blocks = [replace(Block(*json.loads(each)), index=index) for index, each in enumerate(pieces[1::3])]
        self.opening = float(found[1]) if (found := _OPENING.search(page)) else None
        self.names = []
        for index, html in enumerate(self._html):
            first = _FIRST_TAG.match(html)
            self.names.append((first and first[1]) or f"block.{index}")
            if first and not first[1]:
                self._html[index] = f'{first[0]} id="block.{index}"{html[first.end() :]}'
            if index and self._belongs_with_previous(index):
                self.blocks[index - 1] = replace(self.blocks[index - 1], holds=True)

    def _belongs_with_previous(self, index: int) -> bool:
        """A result stays with its last step, and the author's equation with a short paragraph that leads to it."""
        start, before = self._html[index][:80], self.blocks[index - 1]
        is_short = self._html[index - 1].lstrip().startswith("<p") and before.least >= before.height
        is_display = ' class="equation centred"' in start or ' class="rows"' in start
        return before.kind == "text" and (' class="equation concludes"' in start or (is_short and is_display))

    def page(self, order: Sequence[Block], with_ends: bool) -> str:
        """The page with its floats where `order` has them. `with_ends` adds an element `NAME.end` to each block."""
        following: dict[int, list[int]] = {}
        last = -1
        for block in order:
            last = last if block.kind in FLOATS and last >= 0 else block.index
            following.setdefault(last, []).append(block.index)
        html = [self._between[0]]
        for index, between in enumerate(self._between[1:]):
            html += [self._with_end(each) if with_ends else self._html[each] for each in following.get(index, ())]
            html.append(between)
        return before_end("".join(html), "body", f"{AREA_PROBES}<style>{''.join(map(self._rule, order))}</style>")

    def _with_end(self, index: int) -> str:
        html = self._html[index]
        end = _LAST_TAGS.search(html)
        if not end or self.blocks[index].kind == "heading":
            return html
        probe = f'<span id="{self.names[index]}.end" style="display:block;break-before:avoid"></span>'
        return html[: end.start()] + probe + end[0]

    def _rule(self, block: Block) -> str:
        selector = f'[id="{self.names[block.index]}"]'
        if block.holds:
            return f"{selector}{{break-after:avoid}}" * (block.kind == "text")
        if block.lowered and block.kind == "table":
            return f"{selector} td{{line-height:{LINE * (1 - block.lowered / block.picture):.3f}}}"
        if block.lowered:
            return f"{selector} img{{max-height:{block.picture - block.lowered:.1f}pt !important}}"
        return f"{selector},{selector} .table{{break-inside:auto !important}}" * (block.broken and block.may_break)
