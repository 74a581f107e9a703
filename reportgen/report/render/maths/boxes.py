"""Pieces of HTML that know their size, and the ways to put them together.

Sizes come from the font and are in ems. Inside maths, lines have no height and every shift is from the baseline,
which is the part of CSS that all engines read alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from html import escape
from itertools import groupby

from reportgen.report.render.fonts import BOLD, BOLD_ITALIC, ITALIC, ROMAN, THIN_SPACE, glyph

AXIS = 0.253  # the height of a minus sign, and so of a fraction's bar
RULE = 0.055
X_HEIGHT = 0.45
_TAGS = {ROMAN: "{}", ITALIC: "<i>{}</i>", BOLD: "<b>{}</b>", BOLD_ITALIC: "<b><i>{}</i></b>"}
_SPACES = {0.0: "", 1 / 6: THIN_SPACE, 0.25: "\u00a0", 0.5: "\u00a0" * 2, 1.0: "\u2003", 2.0: "\u2003" * 2}


class Role(Enum):
    """TeX's classes of atom, which decide the space between neighbours, and where a line may break."""

    ORDINARY = auto()
    OPERATOR = auto()
    BINARY = auto()
    RELATION = auto()
    OPEN = auto()
    CLOSE = auto()
    PUNCTUATION = auto()
    SPACE = auto()


@dataclass(frozen=True)
class Box:
    """HTML with its extent to the right of, above and below the start of its baseline.

    `overhang` is how far a slanted letter's ink passes its width. A line may break between its `parts`, which make
    it up side by side. One that is `stacked` is right only in the font that it was measured in.
    """

    html: str = ""
    width: float = 0.0
    height: float = 0.0
    depth: float = 0.0
    role: Role = Role.ORDINARY
    overhang: float = 0.0
    is_text: bool = False
    stacked: bool = False
    parts: tuple[Box, ...] = ()


@dataclass(frozen=True)
class Layer:
    """A box in a stack: `shift` up, in the stack's ems, and `scale` times as large."""

    box: Box
    shift: float = 0.0
    scale: float = 1.0
    align: str = "center"


def em(size: float) -> str:
    return f"{round(size, 3) + 0.0:g}em"


def text(characters: str, face: str = ROMAN, role: Role = Role.ORDINARY) -> Box:
    if not characters:
        return Box(role=role)
    glyphs = [glyph(character, face) for character in characters]
    return Box(
        _TAGS[face].format(escape(characters, quote=False)),
        width=sum(each.advance for each in glyphs),
        height=max(each.top for each in glyphs),
        depth=-min(each.bottom for each in glyphs),
        role=role,
        overhang=max(0.0, glyphs[-1].right - glyphs[-1].advance) if face in (ITALIC, BOLD_ITALIC) else 0.0,
        is_text=True,
    )


def space(width: float) -> Box:
    """A character where one is about as wide, since that costs no element and copies as a space."""
    nearest = min(_SPACES, key=lambda known: abs(known - width))
    if abs(nearest - width) < 0.04:
        return Box(_SPACES[nearest], nearest, role=Role.SPACE)
    return kern(width)


def kern(width: float) -> Box:
    return Box(f'<span style="margin-left:{em(width)}"></span>', width, role=Role.SPACE)


def beside(boxes: Sequence[Box], role: Role = Role.ORDINARY) -> Box:
    return Box(
        "".join(box.html for box in boxes).replace("</i><i>", "").replace("</b><b>", ""),
        width=sum(box.width for box in boxes),
        height=max((box.height for box in boxes), default=0.0),
        depth=max((box.depth for box in boxes), default=0.0),
        role=role,
        overhang=boxes[-1].overhang if boxes else 0.0,
        is_text=all(box.is_text for box in boxes),
        stacked=any(box.stacked for box in boxes),
        parts=tuple(boxes) if len(boxes) != 1 else boxes[0].parts,
    )


def moved(box: Box, shift: float = 0.0, scale: float = 1.0) -> Box:
    """The box higher up, or in another size."""
    if not shift and scale == 1:
        return box
    html = f'<span style="{_placement(shift, scale)}">{box.html}</span>'
    height, depth = box.height * scale + shift, box.depth * scale - shift
    return Box(html, box.width * scale, height, depth, role=box.role, stacked=box.stacked)


def stack(layers: Sequence[Layer], width: float | None = None) -> Box:
    """Boxes over one another. Each fills the whole width, so that an error in its own does not move what follows."""
    if width is None:
        width = max(layer.box.width * layer.scale for layer in layers)
    html = []
    for index, layer in enumerate(layers):
        style = f"width:{em(width / layer.scale)};" + f"margin-left:{em(-width / layer.scale)};" * bool(index)
        style += f"text-align:{layer.align};" * (layer.align != "center") + _placement(layer.shift, layer.scale)
        look, content = ("rule", "") if layer.box is BAR else ("layer", layer.box.html)
        html.append(f'<span class="{look}" style="{style.rstrip(";")}">{content}</span>')
    height = max(layer.box.height * layer.scale + layer.shift for layer in layers)
    depth = max(layer.box.depth * layer.scale - layer.shift for layer in layers)
    return Box("".join(html), width, height, depth, stacked=True)


BAR = Box(height=RULE)  # in a stack, a rule across it


def drawing(path: str, width: float, height: float, depth: float) -> Box:
    """A filled outline. `path` is in ems, from the top left corner downwards."""
    total = height + depth
    style = f"width:{em(width)};height:{em(total)};vertical-align:{em(-depth)}"
    svg = f'<svg viewBox="0 0 {width:.3f} {total:.3f}" style="{style}"><path fill="currentColor" d="{path}"/></svg>'
    return Box(svg, width, height, depth, stacked=True)


def polygon(*corners: tuple[float, float]) -> str:
    return "M" + "L".join(f"{x:.3f} {y:.3f}" for x, y in corners) + "Z"


def words(characters: str, face: str) -> Box:
    """Text, with a place to break at each space."""
    runs = groupby(characters.replace(" ", "\u00a0"), "\u00a0".__eq__)
    return beside([text("".join(run), face, Role.SPACE if blank else Role.ORDINARY) for blank, run in runs])


def _placement(shift: float, scale: float) -> str:
    rules = [f"font-size:{em(scale)}"] * (scale != 1) + [f"vertical-align:{em(shift / scale)}"] * bool(shift)
    return ";".join(rules)
