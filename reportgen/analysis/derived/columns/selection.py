"""The rows that a function of columns works on: those that count, in its range, by group and by file."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.derived.reduction import counted_rows
from reportgen.analysis.model.groups import Groups, members_of
from reportgen.analysis.model.propagation import common_rows
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.arrays import Floats, Indices, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.formulas import Range
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.units.unit import Unit

_SLACK = 1e-12  # keeps a row that lies on a limit, whatever a conversion of units did to it


@dataclass(frozen=True)
class Selection:
    """A column `y`, perhaps along an `x` between `low` and `high`.

    `present` are the rows that count and have both values. `group` is each row's, and 0 without `by`.
    """

    y: ColumnQuantity
    x: ColumnQuantity | None
    by: Groups | None
    present: Mask
    group: Indices
    low: float = -np.inf
    high: float = np.inf

    @property
    def rows(self) -> Rows:
        return self.y.rows

    @property
    def along(self) -> ColumnQuantity:
        """x, or y itself where there is none."""
        return self.x or self.y

    @property
    def xs(self) -> Floats:
        return self.along.value.value

    @property
    def ys(self) -> Floats:
        return self.y.value.value

    @property
    def inside(self) -> Mask:
        low, high = self.low - _SLACK * abs(self.low), self.high + _SLACK * abs(self.high)
        return np.asarray(self.present & (self.xs >= low) & (self.xs <= high))

    @property
    def group_count(self) -> int:
        return len(self.by.labels) if self.by else 1

    @property
    def stretch(self) -> Indices:
        """A label for each row. Nothing reaches from one to another: they are different files or groups."""
        return np.asarray(self.rows.stretch * (self.group_count + 1) + self.group + 1)

    def groups(self) -> list[Indices]:
        """Each group's rows within the range. There may be none."""
        return members_of(np.where(self.inside, self.group, -1), self.group_count)

    def runs(self, chosen: Mask | None = None) -> list[Indices]:
        """The `chosen` rows of each stretch that has any; by default those within the range."""
        rows = np.flatnonzero(self.inside if chosen is None else chosen)
        rows = rows[np.argsort(self.stretch[rows], kind="stable")]
        return np.split(rows, np.flatnonzero(np.diff(self.stretch[rows])) + 1) if rows.size else []

    def unbroken_runs(self) -> list[Indices]:
        """The same, but a row that is missing or excluded ends a run."""
        runs = []
        for run in self.runs(np.ones(len(self.present), dtype=bool)):
            pieces = np.split(run, np.flatnonzero(np.diff(self.present[run])) + 1)
            runs += [piece for piece in pieces if self.present[piece[0]]]
        return runs

    def sorted_runs(self, chosen: Mask | None = None) -> list[Indices]:
        """The runs, in each of which x must rise throughout, or fall throughout."""
        runs = self.runs(chosen)
        for run in runs:
            steps = np.sign(np.diff(self.xs[run]))
            if (wrong := np.flatnonzero((steps == 0) | (steps != (np.sign(steps.sum()) or 1)))).size:
                fault = "repeats its value" if steps[wrong[0]] == 0 else "is not sorted: it turns back"
                raise InputError(
                    f"{self.along.label} {fault} in {self.row_name(run[wrong[0] + 1])}",
                    "give the table `sort_by`, or `exclude` that row; "
                    "for several sweeps add `by`, and for repeats `group_by`",
                )
        return runs

    def one_run_a_group(self, chosen: Mask | None = None) -> list[Indices]:
        runs = self.sorted_runs(chosen)
        if len({int(self.group[run[0]]) for run in runs}) < len(runs):
            raise InputError(
                f"{self.y.label} is several traces, and this needs one",
                "add `by` with a column that tells them apart; a column named file holds the files' names",
            )
        return runs

    def row_name(self, row: int) -> str:
        """For messages: 'row 12', and its place in its own file."""
        files = self.rows.table.many_files if self.rows.table else None
        if not (files and files.lengths and files.in_own_order):
            return f"row {row + 1}"
        file = int(self.rows.stretch[row])
        return f"row {row + 1} (row {row + 1 - sum(files.lengths[:file])} of '{files.names[file]}')"

    def where(self, row: int) -> str:
        """For messages: the group or the file of a row, with a space before it."""
        if self.by:
            return f" for {self.by.key.label} = {self.by.labels[self.group[row]]}"
        files = self.rows.table.many_files if self.rows.table else None
        return f" in '{files.names[self.rows.stretch[row]]}'" if files and files.lengths else ""


def select(
    function: str, y: Quantity, x: Quantity | None = None, by: Groups | None = None, limits: Range | None = None
) -> Selection:
    y, present = counted_rows(function, y)
    group = by.index_in(y.rows) if by else np.zeros(len(present), dtype=np.intp)
    if by and (stray := np.flatnonzero(present & (group < 0))).size:
        raise InputError(f"{by.key.label} is empty in row {stray[0] + 1}", "fill it in on every row")
    if x is None:
        return Selection(y, None, by, present, group)
    x, has_x = counted_rows(function, x)
    common_rows([y, x])
    low, high = ends_in(limits, x.unit)
    selection = Selection(y, x, by, present & has_x, group, low, high)
    xs = selection.xs[selection.present]
    between_rows = function == "integral" and xs.size > 0 and xs.min() < low and high < xs.max()
    if not (selection.inside.any() or between_rows):
        span = f"{x.label} runs from {shown(x.value.value[has_x].min())} to {shown(x.value.value[has_x].max(), x.unit)}"
        raise InputError(f"no row has both {y.label} and {x.label}{' within `range`' * bool(limits)}", span)
    return selection


def ends_in(limits: Range | None, unit: Unit) -> tuple[float, float]:
    def end(typed: Typed | None, otherwise: float) -> float:
        return otherwise if typed is None else typed.to(unit)

    low, high = (end(limits[0], -np.inf), end(limits[1], np.inf)) if limits else (-np.inf, np.inf)
    if low >= high:
        raise InputError("`range` is the wrong way round", "write [low, high]")
    return low, high


def shown(value: float, unit: Unit | None = None, digits: int = 6) -> str:
    """A value for a message."""
    return f"{value:.{digits}g} {unit or ''}".strip()
