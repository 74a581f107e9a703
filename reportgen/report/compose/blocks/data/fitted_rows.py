"""What fits add to a table: the uncertainties behind their weights, the rows left out, and each group's goodness."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import ColumnQuantity, columns_among, lineage
from reportgen.arrays import Floats
from reportgen.metrology.uncertain import correlation
from reportgen.notation.symbols import name_latex
from reportgen.report.compose.tables.tabulate import Sheet, reason_for, runs
from reportgen.report.compose.writer import joined
from reportgen.report.document import Maths, Text
from reportgen.units.unit import ONE

# Relative differences between two uncertainties: one that two digits hardly show, and one that no error bar does.
_UNPRINTED, _UNSEEN = 0.02, 0.15
_NEGLIGIBLE = 1e-6


def same_column(first: ColumnQuantity, second: ColumnQuantity) -> bool:
    """Whether they hold the same values, as a law's T^2 and a formula T2: T^2 do."""
    if first is second:
        return True
    if first.rows is not second.rows or first.unit != second.unit or (first.name and second.name):
        return False
    measured = [{part for part in lineage(quantity) if not part.step} for quantity in (first, second)]
    return measured[0] == measured[1] and np.allclose(
        first.value.value, second.value.value, rtol=1e-12, atol=0, equal_nan=True
    )


def mark_unfitted(sheet: Sheet, fits: list[FitResult], shown: list[ColumnQuantity]) -> list[Text]:
    """Marks the rows that a fit of the `shown` columns excludes, and gives the notes with the reasons."""
    writer, notes = sheet.writer, []
    for fit in fits:
        if not set(shown) & {*lineage(fit.x), *lineage(fit.y)}:
            continue
        for entry in fit.spec.exclusions:
            sheet.unfitted |= {row - 1 for row in entry.rows}
            key = "table.unfitted" if len({one.name for one in fits}) == 1 else "table.unfitted_by"
            notes.append(writer.say(key, fit=fit.name, rows=runs(entry.rows), reason=reason_for(writer, entry)))
    return notes


def add_weights(sheet: Sheet, quantity: ColumnQuantity, fits: list[FitResult], power: int) -> list[Text]:
    """Adds the uncertainty that weights a fit, where it is not the column's own, and gives the note that says why."""
    writer = sheet.writer
    own = writer.analysis.row_u(quantity)
    found: list[tuple[FitResult, Floats]] = []
    for fit in fits:
        if fit.method != "stated" and not (fit.method == "scaled" and fit.pooled):
            continue
        for axis, bars in ((fit.x, fit.x_bars), (fit.y, fit.y_bars)):
            if same_column(axis, quantity) and bars.any():
                alike = _UNPRINTED if fit.pooled else _UNSEEN
                known = [own, *(other for _, other in found)]
                if not any(np.allclose(bars[fit.used], u[fit.used], rtol=alike, atol=0) for u in known):
                    found.append((fit, np.where(np.isnan(own), np.nan, bars)))
    notes = []
    for fit, bars in found:
        name = r"u_{\mathrm{fit}}" if len(found) == 1 else name_latex(f"u_{fit.name}")
        sheet.groups[-1] += sheet.uncertainty(
            f"{name}({writer.symbol(quantity)})", bars, quantity.unit, power, like=own
        )
        notes.append(_why(sheet, fit, quantity, name))
    return notes


def _why(sheet: Sheet, fit: FitResult, quantity: ColumnQuantity, symbol: str) -> Text:
    writer, column = sheet.writer, quantity.value
    behind = {part.name for part in lineage(quantity)}
    reasons = {
        "standard": writer.analysis.worst_case,
        "pooled": any(source.owner in behind for source in fit.pooled),
        "shared": not np.allclose(np.sqrt(column.own_variance)[fit.used], column.u[fit.used], rtol=1e-3, atol=0),
        "scaled": fit.method == "scaled",
    }
    sentences = [writer.say(f"table.weights_{key}") for key, holds in reasons.items() if holds]
    return joined([writer.say("table.weights", symbol=Maths(symbol)), *sentences], " ")


def add_goodness(sheet: Sheet, fit: FitResult, quantity: ColumnQuantity) -> list[Text]:
    """Adds what belongs beside this parameter of a fit with `by`; after the last, how well each group is fitted."""
    writer, notes = sheet.writer, []
    if quantity in fit.parameters:
        shared = fit.in_table(group.shared[fit.parameters.index(quantity)] for group in fit.groups)
        if (shared > _NEGLIGIBLE * quantity.value.u).any():
            sheet.add_figures(rf"u_{{\mathrm{{B}}}}({writer.symbol(quantity)})", shared, 2, quantity.unit)
            notes.append(writer.say("table.shared_part"))
    if not (fit.key and fit.key.rows.key) or quantity is not [fit.key.rows.key[1], *columns_among(fit.parameters)][-1]:
        return notes
    solutions = [group.solution for group in fit.groups]
    counts = sum(part.in_table(len(group.solution.rows) for group in part.groups) for part in fit.parts)
    sharing = [other for other in writer.scope.fits.values() if other.key and other.key.rows is fit.key.rows]

    def own(symbol: str) -> str:
        """With the fit's name, where several fits share the table."""
        return symbol + name_latex(f"u_{fit.name}").removeprefix("u") * (len(sharing) > 1)

    sheet.add(own("N"), np.asarray(counts), np.zeros(sheet.count), ONE, movable=True)
    if fit.is_joint:  # only all groups together have a goodness
        return notes
    if len(fit.parameters) == 2:
        pairs = [[entry.quantity.scalar for entry in group.parameters.values()] for group in fit.groups]
        sheet.add_rounded([Maths(own("r"))], fit.in_table(correlation(*pair) for pair in pairs), 3, ONE)
        first, second = map(writer.named, fit.parameters)
        notes.append(writer.say("table.correlation", first=first, second=second))
    if fit.method == "residuals":
        sheet.add_figures(own(r"\sigma"), fit.in_table(one.residual_sd for one in solutions), 3, fit.y.unit)
        return [*notes, writer.say("table.residual_sd")]
    symbol = "D" if fit.method == "poisson" else r"\chi^{2}"
    sheet.add_figures(own(symbol), fit.in_table(one.chi2 for one in solutions), 3, ONE)
    sheet.add_probabilities([Maths(own("P"))], fit.in_table(one.p_value for one in solutions))
    return [*notes, writer.say("table.deviance" if fit.method == "poisson" else "table.probability")]
