"""The sentences that say how a fit was made, and why so."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.derived.abscissa import column_meant
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import Quantity
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Maths, Text


def method_text(writer: Writer, fit: FitResult) -> Text:
    return joined([*_points(writer, fit), *_weights(writer, fit), *_conventions(writer, fit)], " ")


def _points(writer: Writer, fit: FitResult) -> Iterator[Text]:
    say, spec = writer.say, fit.spec

    def points(part: FitResult) -> Text:
        return say("fit.points", count=int(part.used.sum()), y=writer.named(part.y), x=writer.named(part.x))

    kind = "theory" if not fit.parameters else "likelihood" if fit.method == "poisson" else "squares"
    yield say(f"fit.{kind}{'_together' if fit.further else ''}", points=writer.listed(map(points, fit.parts)))
    if fit.key and fit.parameters:
        key = [fit.key.label] if fit.key.labels else writer.named(fit.key)
        common = [writer.named(parameter) for parameter in fit.parameters if not parameter.rows]
        yield say("fit.by_common", key=[*key], common=writer.listed(common)) if common else say("fit.by", key=[*key])
    if spec.range:
        unit = next((end.unit for end in spec.range if end and end.unit is not None), None)
        limited = ((unit is not None and column_meant(part.law, unit)) or part.x for part in fit.parts)
        ranges = dict.fromkeys(_inequality(writer, column, spec.range) for column in limited)
        yield say("fit.range", range=writer.listed([one] for one in ranges))
    pairs = zip(fit.parameters, spec.parameters, strict=True)
    if bounded := [_inequality(writer, quantity, asked.within) for quantity, asked in pairs if any(asked.within)]:
        yield say("fit.within", range=writer.listed([one] for one in bounded))


def _inequality(writer: Writer, quantity: Quantity, ends: tuple[Typed | None, Typed | None]) -> Maths:
    low, high = (writer.typed(end, quantity.unit).latex() if end else "" for end in ends)
    if not high:
        return Maths(rf"{writer.symbol(quantity)} \ge {low}")
    return Maths(r" \le ".join(part for part in (low, writer.symbol(quantity), high) if part))


def _weights(writer: Writer, fit: FitResult) -> Iterator[Text]:
    say = writer.say
    if fit.parameters:
        method = say("fit.residuals_apart" if fit.apart and fit.method == "residuals" else f"fit.{fit.method}")
        yield say(f"fit.reason_{fit.reason}", method=method)
    if fit.method in ("stated", "scaled") and any(part.x_bars[part.used].any() for part in fit.parts):
        yield say("fit.both_axes")
    if pooled := [text for part in fit.parts for text in _pooled(writer, part)]:
        distinct = [text for index, text in enumerate(pooled) if text not in pooled[:index]]
        yield say("fit.pooled", deviations=writer.listed(distinct))
    if fit.goodness.correlated and fit.parameters:
        yield say("fit.correlated_rows")


def _pooled(writer: Writer, fit: FitResult) -> Iterator[Text]:
    for source in fit.pooled:
        if source.count is not None and source.estimate:
            owner = writer.symbol(writer.scope.quantities[source.owner])
            sd = writer.style.figures(float(np.max(source.u * np.sqrt(source.count))), 3, source.unit).latex()
            yield [Maths(f"s({owner}) = {sd}"), " ", Maths(rf"(\nu = {source.estimate.dof})")]


def _conventions(writer: Writer, fit: FitResult) -> Iterator[Text]:
    for unit in dict.fromkeys(unit for part in fit.parts for unit in part.law.divided):
        yield writer.say("fit.divided", unit=Maths(unit_latex(unit)))
    if fit.parameters and fit.law.line and fit.x.unit.zero:
        yield writer.say("fit.temperature", zero=writer.style.exact(0, fit.x.unit))
    if writer.analysis.worst_case:
        yield writer.say("fit.worst_case")
