"""A scene as SVG. It has nothing but paths, which every engine prints alike and no font can change."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

import numpy as np

from reportgen.figures.scene import CLOSE, CUBIC, LINE, MOVE, QUADRATIC, Lettering, Path, Pen, Scene

_STEPS = 50  # to a point, so that whole numbers are fine enough
_COMMANDS = {MOVE: ("M", 1), LINE: ("L", 1), QUADRATIC: ("Q", 2), CUBIC: ("C", 3)}
_LONGEST = 600  # vertices; the time that WeasyPrint takes to read a path grows with the square of its length


def as_svg(scene: Scene) -> bytes:
    clips: dict[int, str] = {}
    definitions, elements = [], []
    for item in scene.items:
        if isinstance(item, Lettering):
            # What the outlines spell, for whoever reads or edits the file.
            source = escape("".join(filter(str.isprintable, item.label.text)), quote=False).replace("-", "&#45;")
            elements.append(f'<!-- {source} --><path d="{_data(item.path, scene)}"/>')
            continue
        look = _look(item.pen)
        if item.clip:
            if id(item.clip) not in clips:
                name = clips[id(item.clip)] = f"frame{len(clips)}"
                definitions.append(f'<clipPath id="{name}"><path d="{_data(item.clip, scene)}"/></clipPath>')
            look += f' clip-path="url(#{clips[id(item.clip)]})"'
        elements += [f'<path d="{_data(piece, scene)}"{look}/>' for piece in _pieces(item.path)]
    width, height = round(scene.width * _STEPS), round(scene.height * _STEPS)
    size = f'width="{width / _STEPS:g}pt" height="{height / _STEPS:g}pt" viewBox="0 0 {width} {height}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} stroke-linejoin="round">'
    paper = f'<path d="M0 0H{width}V{height}H0Z" fill="#fff"/>'
    return "\n".join([head, f"<defs>{''.join(definitions)}</defs>", paper, *elements, "</svg>\n"]).encode()


def _look(pen: Pen) -> str:
    attributes = {"fill": pen.fill or "none"}
    if pen.opacity < 1:
        attributes["fill-opacity"] = f"{pen.opacity:g}"
    if pen.colour:
        attributes |= {"stroke": pen.colour, "stroke-width": f"{pen.width * _STEPS:.0f}"}
    if pen.dashes:
        attributes["stroke-dasharray"] = " ".join(f"{length * _STEPS:.0f}" for length in pen.dashes)
    if pen.round_ends:
        attributes["stroke-linecap"] = "round"
    return "".join(f' {name}="{value}"' for name, value in attributes.items())


def _pieces(path: Path) -> Iterator[Path]:
    """The path, cut where the pen is lifted."""
    starts = np.flatnonzero(path.codes == MOVE)
    cuts = starts[np.unique(starts // _LONGEST, return_index=True)[1]][1:]
    yield from map(Path, np.split(path.vertices, cuts), np.split(path.codes, cuts))


def _data(path: Path, scene: Scene) -> str:
    points = np.rint((path.vertices * (1, -1) + (0, scene.height)) * _STEPS).astype(int).tolist()
    words, pending = [], 0
    for code, (x, y) in zip(path.codes.tolist(), points, strict=True):
        if code == CLOSE:
            words.append("Z")
        elif pending:
            words.append(f" {x} {y}")
            pending -= 1
        else:
            letter, count = _COMMANDS[code]
            words.append(f"{letter}{x} {y}")
            pending = count - 1
    return "".join(words)
