"""A panel of graph paper, square-ruled or polar, with its numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.figures.lettering import outline
from reportgen.figures.plots import Label, Scale
from reportgen.figures.scene import (
    BLACK,
    FONT_SIZE,
    Path,
    Pen,
    Scene,
    circle,
    copies,
    reach,
    rectangle,
    segments,
    size_to_fit,
    together,
)
from reportgen.notation.numbers import digits
from reportgen.notation.rounding import last_place

_FINE, _BOLD, _EDGE = Pen("#e6e6e6", 0.3), Pen("#b8b8b8", 0.45), Pen(BLACK, 0.6)
_TICK, _GAP = 2.5, 3.0
_SMALLEST_NUMBERS = 7.5
_FAR = 20  # frames; what lies farther out is drawn there, to keep the numbers of a file small
_SLACK = 1e-9
POLAR_MARGIN = 34.0  # on either side of the disc, for the angles


@dataclass(frozen=True)
class Frame:
    """Where two scales lie in a scene."""

    x: Scale
    y: Scale
    left: float
    bottom: float
    width: float
    height: float

    @cached_property
    def edge(self) -> Path:
        return rectangle(self.left, self.bottom, self.left + self.width, self.bottom + self.height)

    def at(self, x: Floats | float, y: Floats | float) -> tuple[Floats, Floats]:
        """The place of values in the scene. Zero and less lie far outside a logarithmic axis."""
        return self.left + _fraction(self.x, x) * self.width, self.bottom + _fraction(self.y, y) * self.height

    def holds(self, x: Floats, y: Floats) -> Mask:
        return (np.abs(_fraction(self.x, x) - 0.5) <= 0.5 + _SLACK) & (
            np.abs(_fraction(self.y, y) - 0.5) <= 0.5 + _SLACK
        )

    def rule(self, scene: Scene) -> None:
        right, top = self.left + self.width, self.bottom + self.height
        for lines, pen in (("grid", _FINE), ("ticks", _BOLD)):
            across, up = self.at(np.array(getattr(self.x.axis, lines)), np.array(getattr(self.y.axis, lines)))
            scene.draw(together(segments(across, self.bottom, across, top), segments(self.left, up, right, up)), pen)
        scene.draw(self.edge, _EDGE)

    def name_x(self, scene: Scene, mark: str) -> None:
        across = self.at(np.array(self.x.axis.ticks), self.y.axis.low)[0]
        scene.draw(segments(across, self.bottom, across, self.bottom - _TICK), _EDGE)
        numbers = tick_labels(self.x, mark)
        widest = max(outline(number).width for number in numbers) + 0.5
        step = float(np.diff(across).min(initial=self.width))
        stride = math.ceil(_SMALLEST_NUMBERS * widest / step)  # on a narrow figure, not every tick has room
        size = min(FONT_SIZE, stride * step / widest)
        for number, place in list(zip(numbers, across.tolist(), strict=True))[::stride]:
            scene.write(number, place, self.bottom - _TICK - _GAP - 0.4 * FONT_SIZE, size)
        size = size_to_fit(self.x.label, self.width)
        scene.write(self.x.label, self.left + self.width / 2, 1 + reach(self.x.label)[0], size)

    def name_y(self, scene: Scene, mark: str) -> None:
        up = self.at(self.x.axis.low, np.array(self.y.axis.ticks))[1]
        scene.draw(segments(self.left, up, self.left - _TICK, up), _EDGE)
        step = float(np.diff(up).min(initial=self.height))
        stride = math.ceil(_SMALLEST_NUMBERS / step)
        for number, place in list(zip(tick_labels(self.y, mark), up.tolist(), strict=True))[::stride]:
            scene.write(number, self.left - _TICK - _GAP, place, min(FONT_SIZE, max(9, stride * step)), align=1)
        size = size_to_fit(self.y.label, self.height + 16)
        across = max(7, 1 + reach(self.y.label)[1])  # the same for stacked panels, unless a name is tall
        scene.write(self.y.label, across, self.bottom + self.height / 2, size, upright=True)


@dataclass(frozen=True)
class PolarFrame(Frame):
    """A disc. x is the angle, anticlockwise from the right, and `turn` a full circle in its unit."""

    turn: float

    @cached_property
    def edge(self) -> Path:
        return self._ring(1)

    def at(self, x: Floats | float, y: Floats | float) -> tuple[Floats, Floats]:
        return self._place(x / self.turn, np.maximum(_fraction(self.y, y), 0))

    def holds(self, x: Floats, y: Floats) -> Mask:
        return np.isfinite(x) & (np.abs(_fraction(self.y, y) - 0.5) <= 0.5 + _SLACK)

    def rule(self, scene: Scene) -> None:
        axis = self.y.axis
        fine = (
            axis.grid
            if axis.log
            else [line for index, line in enumerate(axis.grid) if (index - axis.grid.index(axis.ticks[0])) % 2 == 0]
        )
        for lines, spokes, pen in ((fine, 36, _FINE), (axis.ticks, 12, _BOLD)):
            rings = [self._ring(share) for share in axis.fraction(np.array(lines)).tolist() if share > 0]
            turns = np.arange(spokes) / spokes
            scene.draw(together(*rings, segments(*self._place(turns, 0), *self._place(turns, 1))), pen)
        scene.draw(self.edge, _EDGE)

    def name_x(self, scene: Scene, mark: str) -> None:
        for twelfth in range(12):
            label = _angle(twelfth, self.turn)
            x, y = map(float, self._place(twelfth / 12, 1 + 16 / self.width))
            scene.write(label, x, y, align=(1 - math.cos(twelfth * math.pi / 6)) / 2)
        size = size_to_fit(self.x.label, self.width)
        scene.write(self.x.label, self.left + self.width / 2, 1 + reach(self.x.label)[0], size)

    def name_y(self, scene: Scene, mark: str) -> None:
        """The radius is read on a scale to the left of the disc, where it covers no point."""
        centre, across = self.bottom + self.height / 2, self.left - POLAR_MARGIN
        up = centre + self.y.axis.fraction(np.array(self.y.axis.ticks)) * self.height / 2
        scene.draw(segments(across, up, self.left + self.width / 2, up), Pen(_BOLD.colour, 0.3, (1, 2)))
        ticks = segments(across, up, across - _TICK, up)
        scene.draw(together(ticks, segments(across, centre, across, self.bottom + self.height)), _EDGE)
        stride = math.ceil(9 / float(np.diff(up).min(initial=self.height)))
        numbers = tick_labels(self.y, mark)
        for number, place in list(zip(numbers, up.tolist(), strict=True))[::stride]:
            scene.write(number, across - _TICK - _GAP, place, 9, align=1)
        size = size_to_fit(self.y.label, self.height / 2 + 16)
        left = across - left_margin([self.y], mark) + max(7, 1 + reach(self.y.label)[1])
        scene.write(self.y.label, left, centre + self.height / 4, size, upright=True)

    def _place(self, turns: Floats | float, share: Floats | float) -> tuple[Floats, Floats]:
        offset = share * np.exp(2j * np.pi * turns) + (1 + 1j)
        return self.left + np.real(offset) * self.width / 2, self.bottom + np.imag(offset) * self.height / 2

    def _ring(self, share: float) -> Path:
        return copies(circle(share * self.width / 2, arcs=8), self.left + self.width / 2, self.bottom + self.height / 2)


def _fraction(scale: Scale, values: Floats | float) -> Floats:
    fractions = scale.axis.fraction(np.maximum(values, 0.0) if scale.axis.log else values)
    return np.clip(fractions, -_FAR, _FAR)


def _angle(twelfths: int, turn: float) -> Label:
    if math.isclose(turn, 2 * math.pi):
        share = Fraction(twelfths, 6)
        text = (
            "0"
            if not share
            else f"{share.numerator if share.numerator > 1 else ''}π"
            + f"/{share.denominator}" * (share.denominator > 1)
        )
        return Label(text.replace("π", r"$\pi$"), text)
    return Label(f"{30 * twelfths}°", f"{30 * twelfths}°")


def left_margin(scales: list[Scale], mark: str) -> float:
    """Room for the widest numbers of upright axes, and for their names."""
    widest = max(outline(number).width for scale in scales for number in tick_labels(scale, mark))
    name = max(max(7, 1 + reach(scale.label)[1]) + reach(scale.label)[0] for scale in scales)
    return name + 4 + widest * FONT_SIZE + _GAP + _TICK


def right_margin(scale: Scale, mark: str) -> float:
    """Room for the half of the last number that may stand beyond the frame."""
    return max(8, 1 + outline(tick_labels(scale, mark)[-1]).width * FONT_SIZE / 2)


def bottom_margin(scale: Scale) -> float:
    return _TICK + _GAP + FONT_SIZE + 3 + sum(reach(scale.label))


def tick_labels(scale: Scale, mark: str) -> list[Label]:
    return [Label(text, text) for text in tick_texts(scale, mark)]


def tick_texts(scale: Scale, mark: str) -> list[str]:
    numbers = [Decimal(f"{tick:.14g}").normalize() for tick in scale.axis.ticks]
    if scale.axis.log and any(not -4 <= number.adjusted() - scale.power <= 5 for number in numbers):
        return [_with_power(number.scaleb(-scale.power), mark) for number in numbers]
    if not scale.axis.log:
        place = min(scale.power, *(last_place(number) for number in numbers if number))
        numbers = [number.quantize(Decimal(1).scaleb(place)) for number in numbers]
    return [digits(number, scale.power).replace(".", mark).replace("-", "−") for number in numbers]


def _with_power(number: Decimal, mark: str) -> str:
    leading = digits(number, number.adjusted()).replace(".", "{" + mark + "}")
    return ("$" if leading == "1" else f"${leading}{{\\times}}") + f"10^{{{number.adjusted()}}}$"
