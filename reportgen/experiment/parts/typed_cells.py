"""Values typed in the experiment file, as rows of readings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from reportgen import limits
from reportgen.errors import Location, Notice, error_at, located
from reportgen.experiment.model.measurements import Readings, RowUncertainty
from reportgen.experiment.parts.data_file import convert_text
from reportgen.experiment.parts.definitions import PAIR
from reportgen.experiment.parts.uncertainties import DISTRIBUTION
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import Key, Section
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.experiment.syntax.number_lists import limits_pair, number_items
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.units.choice import skipped_two_pi
from reportgen.units.unit import ONE, Unit

INTERVAL_CELL = Section("a cell", {
    "between": Key(PAIR, "[low, high]: all that is known is that the value lies in there."),
    "distribution": Key(DISTRIBUTION, "How it is spread between them; uniform by default."),
})  # fmt: skip

_OVERFLOW_MARKS = {"∞", "-∞", "ol", "nan", ".nan", "inf", ".inf", "#div/0!", "#n/a", "#value!", "#num!"}


@dataclass(frozen=True)
class Cell:
    """No reading, one, or several. A lone reading's ± has the cell's `distribution`."""

    location: Location
    readings: tuple[Typed | None, ...] = ()
    distribution: str = "normal"


def read_cell(node: Node, declared: Unit | None, notices: list[Notice]) -> Cell:
    if isinstance(node, Pairs):
        return interval_cell(Fields(node, INTERVAL_CELL))
    if isinstance(node, Items):
        return repeated_cell(node, declared, notices)
    return Cell(node.location, (None if _is_missing(node, notices) else read.quantity(node, declared),))


def repeated_cell(node: Node, declared: Unit | None, notices: list[Notice]) -> Cell:
    readings = [None if _is_missing(item, notices) else read.exact(item, declared) for item in number_items(node)]
    return Cell(node.location, tuple(readings))


def interval_cell(fields: Fields) -> Cell:
    low, high = fields.need("between", lambda node: limits_pair(node, open_ended=False))
    assert low and high
    unit = low.unit or high.unit
    top = high.value
    if low.unit and high.unit and low.unit != high.unit:
        with located(fields.location):
            top = Decimal(f"{high.to(low.unit):.14g}")
    if top < low.value:
        raise error_at(fields.nodes["between"].location, "the interval is the wrong way round", "write [low, high]")
    middle = Typed((low.value + top) / 2, (top - low.value) / 2, unit)
    return Cell(fields.location, (middle,), fields.choice("distribution") or "uniform")


def typed_unit(cells: Sequence[Cell]) -> Unit:
    """The cells' unit. Where no `unit` is given: the first that is typed."""
    return next((r.unit for cell in cells for r in cell.readings if r and r.unit is not None), ONE)


def as_readings(cells: Sequence[Cell], unit: Unit, dof: float = math.inf) -> Readings:
    repeats = max((len(cell.readings) for cell in cells), default=0) or 1
    if repeats * len(cells) > limits.CELLS:
        raise error_at(cells[0].location, "these rows hold too many readings", "move them to a data file")
    values = np.full((len(cells), repeats), np.nan)
    typed = [[""] * len(cells) for _ in range(repeats)]
    stated: dict[str, RowUncertainty] = {}
    for row, cell in enumerate(cells):
        with located(cell.location):
            for repeat, reading in enumerate(cell.readings):
                if reading is None:
                    continue
                values[row, repeat], typed[repeat][row] = reading.to(unit), str(reading.value)
                if reading.unit is not None and reading.unit != unit:
                    factor, offset = reading.factor_to(unit), reading.unit.offset_to(unit)
                    typed[repeat][row] = convert_text(str(reading.value), factor, offset)
                if reading.uncertainty is not None:
                    if cell.distribution not in stated:
                        stated[cell.distribution] = RowUncertainty(np.zeros(len(cells)), cell.distribution, dof)
                    stated[cell.distribution].amounts[row] = reading.for_unit(unit).uncertainty_in(unit)
    return Readings(values, typed, tuple(stated.values()), _doubts(cells, unit))


def _doubts(cells: Sequence[Cell], unit: Unit) -> tuple[Notice, ...]:
    """A warning at the first cell like `50 ± 10 %`, or whose unit is converted without the 2π that it needs."""
    for cell in cells:
        for reading in filter(None, cell.readings):
            if reading.open_sign and not unit:
                return (Notice("relative-or-unit", reading.both_readings(), cell.location),)
            if message := skipped_two_pi(reading.unit, unit):
                return (Notice("missing-two-pi", message, cell.location),)
    return ()


def require_counts(readings: Readings, where: Location) -> None:
    present = readings.values[~np.isnan(readings.values)]
    if (wrong := present[(present < 0) | (present % 1 != 0)]).size:
        fix = "give the whole numbers that were counted, and divide by the time in a formula"
        raise error_at(where, f"{wrong[0]:g} is not a count", fix)


def _is_missing(node: Node, notices: list[Notice]) -> bool:
    if not isinstance(node, Scalar):
        return False
    if node.text.casefold() in _OVERFLOW_MARKS:
        notices.append(Notice("overflow", f"'{node.text}' is taken as a missing value", node.location))
        return True
    return node.empty or not node.text.strip()
