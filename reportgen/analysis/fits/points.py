"""The points of one law: which rows are fitted, and with which uncertainties."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.derived.abscissa import limited_column
from reportgen.analysis.fits.counts import counts_behind
from reportgen.analysis.model.fit import GroupFit, Law
from reportgen.analysis.model.quantity import ColumnQuantity, columns_among
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.model.temperature import is_absolute
from reportgen.arrays import Floats, Indices, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import excluded
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.parts.exclusions import check_exclusions
from reportgen.fitting.excerpt import excerpt
from reportgen.fitting.points import Points, Y
from reportgen.fitting.uncertainty.propagate import Piece
from reportgen.formula.tree import Name, Product
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, rescale

_Y_UNIT = "(y unit)"


@dataclass(frozen=True)
class Selection:
    """A law with its points, in y's own unit. `left_out` are the rows that the fit itself excludes."""

    law: Law
    points: Points
    used: Mask
    left_out: Mask

    def piece(self, rows: Indices | None = None) -> Piece:
        """All the used rows, or one group's."""
        law = self.law
        tree = law.tree if law.y.factor == 1 else Product(((law.tree, 1), (Name(_Y_UNIT), -1)))
        points = self.points if rows is None else excerpt(self.points, rows[self.used[rows]])
        return Piece(tree, points, law.y.quantity.unit, law.y.quantity.label)

    def pooled_scatter(self) -> list[Source]:
        """The scatters that the fit takes over all rows in place of each row's own."""
        columns = [column.value for column in _columns(self.law)]
        pairs = (zip(c.sources, c.for_fits(self.left_out).sources, strict=False) for c in columns)
        twins = dict.fromkeys(twin for pair in pairs for source, twin in pair if twin is not source)
        return [twin for twin in twins if twin.kind is Kind.SCATTER and twin.u.any()]

    def error_bars(self, method: str, groups: list[GroupFit]) -> tuple[Floats, Floats]:
        """What the fit took each point's uncertainty to be, in x and in y."""
        axes = (self.law.x.quantity, self.law.y.quantity)
        x, y = (np.sqrt(_scattering(axis.value.for_fits(self.left_out), groups).own_variance) for axis in axes)
        for one in groups if method != "stated" else ():
            solution = one.solution
            if method == "poisson":
                y[solution.rows] = solution.sigma
            elif method == "residuals":
                x[one.rows], y[one.rows] = 0.0, solution.sigma[0]
            else:
                x[one.rows], y[one.rows] = x[one.rows] * solution.factor, y[one.rows] * solution.factor
        return x, y


def select(spec: Fit, law: Law, scope: Scope) -> Selection:
    used = _used_rows(spec, law, scope)
    left_out = excluded(spec.exclusions, len(used))
    inputs: dict[str, Column | Uncertain] = {_Y_UNIT: Uncertain(law.y.factor)}
    for key, entry in law.inputs.items():
        value = entry.quantity.value
        if isinstance(value, Column):
            inputs[key] = rescale(value.for_fits(left_out), entry.factor, entry.offset)
        else:
            inputs[key] = rescale(value, entry.factor, entry.offset)
    y = law.y.quantity
    points = Points(
        y=rescale(y.value.for_fits(left_out), 1.0, law.y.offset / law.y.factor),
        inputs=inputs,
        rows=np.flatnonzero(used),
        counts=counts_behind(y, used),
        rises={**law.rises, **({Y: 1 / law.y.factor} if is_absolute(y) else {})},
    )
    return Selection(law, points, used, left_out)


def _scattering(column: Column, groups: list[GroupFit]) -> Column:
    """Without the errors that the groups took as shared, because each has one reading behind all its rows."""
    shared = (value for one in groups for slopes in one.solution.shared for value in slopes)
    few = {source for value in shared for source in value.sensitivities if len(source.u) < len(column)}
    return column.own_part(lambda source: source not in few or source not in column.linked)


def _columns(law: Law) -> list[ColumnQuantity]:
    return [law.y.quantity, *columns_among(entry.quantity for entry in law.inputs.values())]


def _used_rows(spec: Fit, law: Law, scope: Scope) -> Mask:
    x, y = law.x.quantity, law.y.quantity
    check_exclusions(spec.exclusions, len(y.value))
    used = ~y.rows.excluded & ~excluded(spec.exclusions, len(y.value))
    if spec.range:
        limited = limited_column(spec, law, scope)
        low, high = (None if end is None else end.to(limited.unit) for end in spec.range)
        if low is not None and high is not None and low >= high:
            raise InputError("`range` is the wrong way round", "write [low, high]")
        # The slack keeps a point that lies on the limit, whatever a conversion of units did to it.
        used &= True if low is None else ~(limited.value.value < low - 1e-12 * abs(low))
        used &= True if high is None else ~(limited.value.value > high + 1e-12 * abs(high))
    x.require_defined(used & np.isnan(x.value.value))
    for column in _columns(law):
        column.require_defined(used)
        used &= ~np.isnan(column.value.value)
    return np.asarray(used & ~np.isnan(x.value.value))
