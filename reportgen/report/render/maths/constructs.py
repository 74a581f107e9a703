"""Scripts, fractions, roots, accents and arrays, placed as in appendix G of The TeXbook."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.report.render.fonts import glyph
from reportgen.report.render.maths import signs
from reportgen.report.render.maths.boxes import (
    AXIS,
    BAR,
    RULE,
    X_HEIGHT,
    Box,
    Layer,
    Role,
    beside,
    em,
    kern,
    moved,
    space,
    stack,
    text,
)

DISPLAY, TEXT, SCRIPT, TINY = range(4)
_SCALES = (1.0, 1.0, 0.72, 0.56)
_USUAL = {"sub": -0.2, "sup": 0.4}  # the shifts that the stylesheet gives these tags
_NARROW_ACCENTS = {"^": "ˆ", "~": "˜", "`": "ˋ", "´": "ˊ"}
_BARS = "¯―‾_"


@dataclass(frozen=True)
class Style:
    """One of TeX's four sizes. Under a bar it is `cramped`: exponents stand lower."""

    level: int = TEXT
    cramped: bool = False

    def script(self, cramped: bool = False) -> Style:
        return Style(TINY if self.level >= SCRIPT else SCRIPT, self.cramped or cramped)

    def in_fraction(self, cramped: bool = False) -> Style:
        return Style(min(self.level + 1, TINY), self.cramped or cramped)

    def scale(self, inner: Style) -> float:
        return round(_SCALES[inner.level] / _SCALES[self.level], 3)


def scripted(base: Box, below: Box | None, above: Box | None, style: Style) -> Box:
    """A base with a subscript, a superscript or both."""
    scale = style.scale(style.script())
    up = 0.3 if style.cramped else _USUAL["sup"]
    down = -_USUAL["sub"]
    if not base.is_text:
        up, down = max(up, base.height - 0.36), max(down, base.depth + 0.03 - 0.1 * (base.role is Role.OPERATOR))
    if above:
        up = max(up, above.depth * scale + X_HEIGHT / 4)
    if below:
        down = max(down, below.height * scale - 0.8 * X_HEIGHT)
    nudge = base.overhang + 0.02 * bool(base.overhang)
    if above and below:
        lacking = 0.16 - (up - above.depth * scale) - (below.height * scale - down)
        up, down = up + max(0.0, lacking) / 2, down + max(0.0, lacking) / 2
        above = beside([kern(nudge / scale), above]) if nudge > 0.04 else above
        align = "left" if base.html else "right"  # a nuclide's numbers stand before its symbol
        scripts = stack([Layer(below, -down, scale, align), Layer(above, up, scale, align)])
    else:
        scripts = _script("sup", above, up, scale, nudge) if above else _script("sub", below or Box(), -down, scale, 0)
    parts = (*base.parts[:-1], beside([base.parts[-1], scripts], base.parts[-1].role)) if base.parts else ()
    return replace(beside([base, scripts], base.role), parts=parts)


def primed(base: Box, below: Box, primes: Box, style: Style) -> Box:
    """A base with a subscript, and primes above that."""
    lower = Layer(below, _USUAL["sub"], style.scale(style.script()), "left")
    upper = Layer(beside([kern(base.overhang + 0.03), primes]), max(0.0, base.height - 0.7), align="left")
    return replace(beside([base, stack([upper, lower])], base.role), parts=())


def _script(tag: str, box: Box, shift: float, scale: float, nudge: float) -> Box:
    rules = [f"font-size:{em(scale)}"] * (scale != _SCALES[SCRIPT])
    if rules or abs(shift - _USUAL[tag]) > 0.03:
        rules.append(f"vertical-align:{em(shift / scale)}")
    nudge = nudge if nudge > 0.03 else 0.0
    rules += [f"margin-left:{em(nudge / scale)}"] * bool(nudge)
    html = f'<{tag} style="{";".join(rules)}">{box.html}</{tag}>' if rules else f"<{tag}>{box.html}</{tag}>"
    width = (box.width + 0.05) * scale + nudge  # with the stylesheet's padding
    return Box(html, width, box.height * scale + shift, box.depth * scale - shift, stacked=box.stacked)


def with_limits(base: Box, below: Box | None, above: Box | None, style: Style) -> Box:
    scale = style.scale(style.script())
    layers = [Layer(base)]
    if below:
        layers.append(Layer(below, -base.depth - 0.14 - max(below.height, 0.6) * scale, scale))
    if above:
        layers.append(Layer(above, base.height + 0.12 + max(above.depth, 0.1) * scale, scale))
    return replace(stack(layers), role=base.role)


def fraction(above: Box, below: Box, style: Style, ruled: bool = True) -> Box:
    """The spaces around each line keep its digits apart from their neighbours' when the text is copied."""
    scale = style.scale(style.in_fraction())
    up, down, gap = (0.66, 0.69, 0.14) if style.level == DISPLAY else (0.41, 0.36, 0.07)
    up = max(up, AXIS + RULE / 2 + gap + above.depth * scale)
    down = max(down, below.height * scale + gap + RULE / 2 - AXIS)
    above, below = (beside([space(1 / 6), line, space(1 / 6)]) for line in (above, below))
    width = max(above.width, below.width) * scale
    box = stack([Layer(above, up, scale), Layer(below, -down, scale)], width)
    if not ruled:
        return box
    inset = 0.09 * scale
    place = f"width:{em(width - 2 * inset)};margin:0 {em(inset)} 0 {em(inset - width)}"
    return replace(box, html=f'{box.html}<span class="rule bar-line" style="{place}"></span>')


def root(radicand: Box, index: Box | None, style: Style) -> Box:
    height = max(radicand.height, 0.62) + (0.17 if style.level == DISPLAY else 0.11) + RULE
    depth = max(radicand.depth + 0.04, 0.14)
    length = radicand.width + radicand.overhang + 0.1
    sign, width = signs.radical(length, height, depth)
    # The outline is no text, so the character stands unseen beside it, for whoever searches or copies.
    margins = f"width:{em(width)};margin-left:{em(-sign.width)}"
    content = stack([Layer(radicand)], length)
    html = f'{sign.html}<span class="layer unseen" style="{margins}">√</span>{content.html}'
    box = Box(html, sign.width, height, depth, stacked=True)
    if not index:
        return box
    raised = moved(index, 0.6 * (height + depth) - depth, style.scale(Style(TINY)))
    return replace(beside([kern(max(0.0, 0.45 - raised.width)), raised, kern(-0.4), box]), parts=())


def accented(base: Box, accent: str, under: bool = False) -> Box:
    """A base with a bar, hat, dot, arrow or brace. Over one slanted letter, it follows the slant."""
    slanted = base.html.startswith(("<i", "<b><i"))
    narrow = base.width < 1 and accent not in "⏞⏟"
    skew = (0.03 + 0.1 * base.height) * (slanted and narrow and not under)
    top = max(base.height, X_HEIGHT)
    if accent in _BARS:
        width = base.width + base.overhang - 0.08 if narrow else base.width + base.overhang
        shift = -base.depth - 0.1 - RULE if under else top + 0.1
        return _marked(base, BAR, shift, max(width, 0.3), skew * 0.6)
    if narrow and accent not in "→←↔":
        sign = _NARROW_ACCENTS.get(accent, accent)
        sizes = glyph(sign)
        shift = -base.depth - 0.08 - sizes.top if under else top + 0.06 - sizes.bottom
        return _marked(base, text(sign), shift, sizes.advance, skew)
    mark = signs.wide_accent(accent, max(base.width + base.overhang, 0.5))
    shift = -base.depth - 0.1 - mark.height if under else top + (0.1 if accent == "⏞" else 0.04)
    return _marked(base, mark, shift, mark.width, skew)


def _marked(base: Box, mark: Box, shift: float, width: float, skew: float) -> Box:
    back = (base.width + width) / 2 - skew
    look, content = ("rule", "") if mark is BAR else ("layer", mark.html)
    place = f"width:{em(width)};margin:0 {em(back - width)} 0 {em(-back)};vertical-align:{em(shift)}"
    return replace(
        base,
        html=f'{base.html}<span class="{look}" style="{place}">{content}</span>',
        height=max(base.height, mark.height + shift),
        depth=max(base.depth, mark.depth - shift),
        overhang=max(base.overhang, width - back),
        is_text=base.is_text and base.width < 1,
        stacked=True,
        parts=(),
    )


def enclosed(base: Box, notation: str) -> Box:
    """A base in a box, or struck out."""
    margin = 0.3 if "box" in notation else 0.15
    draw = signs.frame if "box" in notation else signs.stroke
    return stack([Layer(draw(base.width + 2 * margin, base.height + margin, base.depth + margin)), Layer(base)])


def fenced(opening: str, inner: Box, closing: str) -> Box:
    size = bracket_size(inner)
    left, right = signs.bracket(opening, size, Role.OPEN), signs.bracket(closing, size, Role.CLOSE)
    return beside([left, *(inner.parts or [inner]), right])


def bracket_size(inner: Box) -> float:
    reach = 2 * max(inner.height - AXIS, inner.depth + AXIS)
    return max(0.86 * reach, reach - 0.5)


def array(
    rows: Sequence[Sequence[Box]],
    aligns: Sequence[str],
    gaps: Sequence[float],
    leading: Sequence[float],
    ruled_rows: Sequence[int] = (),
    ruled_columns: Sequence[int] = (),
) -> Box:
    """Cells in rows and columns, centred on the axis. `gaps` stand before the columns, `leading` under the rows.

    A rule follows each of the `ruled` rows and columns.
    """
    widths = [max(row[column].width for row in rows if column < len(row)) for column in range(len(aligns))]
    baselines, bottoms, bottom = [], [], 0.0
    for row, below in zip(rows, leading, strict=True):
        baselines.append(bottom + max(0.8, *(cell.height for cell in row)))
        bottom = baselines[-1] + max(0.3, *(cell.depth for cell in row)) + below
        bottoms.append(bottom - below / 2)
    top = (bottom - leading[-1]) / 2 + AXIS
    layers = []
    for row, baseline in zip(rows, baselines, strict=True):  # row by row, which is how it is read and copied
        cells = [part for column in zip(row, widths, aligns, gaps, strict=False) for part in cell_of(*column)]
        layers.append(Layer(beside([*cells, space(0.25)]), top - baseline, align="left"))
    across = [bottoms[row] for row in ruled_rows if row < len(rows)]
    down = [sum(widths[:at]) + sum(gaps[:at]) + gaps[at] / 2 for at in range(1, len(gaps)) if at - 1 in ruled_columns]
    if across or down:
        layers.append(Layer(signs.grid(across, down, sum(widths) + sum(gaps), top, top - 2 * AXIS)))
    return replace(stack(layers, sum(widths) + sum(gaps)), height=top, depth=top - 2 * AXIS)


def cell_of(box: Box, width: float, align: str, gap: float) -> tuple[Box, Box]:
    return space(gap), stack([Layer(box, align=align)], width)
