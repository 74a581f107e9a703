"""Expanded intervals, one-sided limits, hypotheses and Monte Carlo runs."""

from __future__ import annotations

import math
from collections.abc import Iterator

from reportgen.analysis.model.quantity import Quantity
from reportgen.metrology.intervals import whole_dof
from reportgen.report.compose.equations import chain
from reportgen.report.compose.plotting import monte_carlo_plot
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Maths, Paragraph, Text


def inference_blocks(writer: Writer, quantity: Quantity) -> Iterator[Block]:
    inferred, style, say = writer.analysis.inferences[quantity], writer.style, writer.say
    name, unit, value = writer.named(quantity), quantity.unit, quantity.scalar
    if interval := inferred.interval:
        k, level = style.figures(interval.k, 3), writer.level(interval.level)
        if math.isinf(inferred.dof):
            text = say("interval.normal", symbol=name, level=level, k=k)
        else:
            dof, whole = style.fixed(inferred.dof, 1), int(whole_dof(inferred.dof))
            text = say("interval.student", symbol=name, level=level, k=k, dof=dof, whole=whole)
        yield Paragraph(text, leads=True)
        product = rf"{k.latex()} \cdot {style.figures(value.u, 3, unit).latex()}"
        yield chain(
            "U", rf"k \cdot {writer.u_of(writer.symbol(quantity))}", product, style.figures(interval.expanded, 3, unit)
        )
        yield Paragraph(say("interval.result", statement=_interval(writer, quantity)))
    if limits := inferred.limits:
        bounds = quantity.definition.bounds or (None, None)
        low, high = (
            writer.typed(end, unit) if end else Maths(sign + r"\infty") for end, sign in zip(bounds, "-+", strict=True)
        )
        basis = say(f"limits.{limits.posterior}", symbol=name, low=low, high=high)
        yield Paragraph([*basis, " ", *_limits(writer, quantity), "."])
    if inferred.hypotheses:
        odds = [
            say(
                "hypotheses.one",
                probability=writer.percent(p) if p < 0.99 else style.fixed(100 * p, 2, writer.percent(1).unit),
                value=writer.typed(candidate, unit),
            )
            for candidate, p in zip(quantity.definition.hypotheses, inferred.hypotheses, strict=True)
        ]
        key = "hypotheses.poisson" if quantity.data and quantity.is_count else "hypotheses.normal"
        yield Paragraph(say(key, symbol=name, odds=writer.listed(odds)))
    if run := inferred.monte_carlo:
        low, high = style.ends(run.low, run.high, unit)
        first_order, level = writer.analysis.written(quantity), writer.level(run.level)
        spread = {"mean": style.guarded(run.mean, run.sd, unit), "sd": style.figures(run.sd, 3, unit)}
        text = say(
            "monte_carlo.result",
            draws=style.exact(run.draws),
            symbol=name,
            level=level,
            low=low,
            high=high,
            first_order=first_order,
            **spread,
        )
        yield Paragraph(text)
        if run.invalid_fraction:
            yield Paragraph(say("monte_carlo.invalid", share=writer.percent(run.invalid_fraction)))
        caption = say("monte_carlo.caption" if value.u else "monte_carlo.caption_flat", symbol=name, level=level)
        yield writer.figure(caption, monte_carlo_plot(writer, run, quantity))


def result_notes(writer: Writer, quantity: Quantity) -> Iterator[Text]:
    """A result's intervals and limits in brief, for the box of results."""
    inferred = writer.analysis.inferences[quantity]
    if inferred.interval:
        yield _interval(writer, quantity)
    if run := inferred.monte_carlo:
        low, high = writer.style.ends(run.low, run.high, quantity.unit)
        yield writer.say("monte_carlo.note", level=writer.level(run.level), low=low, high=high)
    about = quantity.definition
    if inferred.limits and (about.bounds or about.level or quantity.scalar.value <= 3 * quantity.scalar.u):
        yield _limits(writer, quantity)


def _interval(writer: Writer, quantity: Quantity) -> Text:
    interval = writer.analysis.inferences[quantity].interval
    assert interval
    value = writer.style.result(quantity.scalar.value, interval.expanded, quantity.unit)
    return writer.say(
        "interval.note", value=value, level=writer.level(interval.level), k=writer.style.figures(interval.k, 3)
    )


def _limits(writer: Writer, quantity: Quantity) -> Text:
    limits, symbol = writer.analysis.inferences[quantity].limits, writer.symbol(quantity)
    assert limits
    lower, upper = writer.style.ends(limits.lower, limits.upper, quantity.unit)
    above, below = Maths(f"{symbol} > {lower.latex()}"), Maths(f"{symbol} < {upper.latex()}")
    return writer.say("limits.note", level=writer.level(limits.level), above=above, below=below)
