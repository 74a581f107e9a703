"""Expanded intervals, one-sided limits, hypotheses, probabilities, plans and Monte Carlo runs."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Sequence

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.verdicts.inference import Interval, Limits
from reportgen.analysis.verdicts.planning import Plan
from reportgen.analysis.verdicts.probability import Probability
from reportgen.experiment.model.definitions import Question, Reference
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.metrology.intervals import whole_dof
from reportgen.metrology.monte_carlo import MonteCarlo
from reportgen.notation.recompute import recomputable
from reportgen.report.compose.equations.lines import chain, leading_to, unrounded_u, with_guard
from reportgen.report.compose.plots.histograms import monte_carlo_plot
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Inline, Maths, Paragraph, Text
from reportgen.units.parse import PERCENT

_UNLIKELY = 1e-6  # no distribution is to be trusted farther out


def inference_blocks(writer: Writer, quantity: Quantity) -> Iterator[Block]:
    inferred, say = writer.analysis.inferences[quantity], writer.say
    if inferred.interval:
        yield from _expanded(writer, quantity, inferred.interval, inferred.dof)
    if limits := inferred.limits:
        bounds = quantity.definition.bounds or (None, None)
        low, high = (
            writer.typed(end, quantity.unit) if end else Maths(sign + r"\infty")
            for end, sign in zip(bounds, "-+", strict=True)
        )
        basis = say(f"limits.{limits.posterior}", symbol=writer.named(quantity), low=low, high=high)
        yield Paragraph([*basis, " ", *_limits(writer, quantity, limits), "."])
    if inferred.hypotheses:
        yield Paragraph(_hypotheses(writer, quantity, inferred.hypotheses))
    if answer := inferred.probability:
        dof = writer.style.fixed(answer.dof, 0 if answer.dof % 1 < 1e-7 else 1) if math.isfinite(answer.dof) else ""
        u = writer.style.figures(answer.u, 3, quantity.unit)
        basis = say(f"probability.{answer.distribution}", symbol=writer.named(quantity), dof=dof, u=u)
        yield Paragraph([*basis, " ", *say("probability.note", **_question(writer, quantity, answer))])
    if inferred.plan:
        yield Paragraph(_plan(writer, quantity, inferred.plan))
    if inferred.monte_carlo:
        yield from _monte_carlo(writer, quantity, inferred.monte_carlo)


def _expanded(writer: Writer, quantity: Quantity, interval: Interval, dof: float) -> Iterator[Block]:
    style, unit, symbol, u = writer.style, quantity.unit, writer.symbol(quantity), quantity.scalar.u
    expanded = with_guard(writer, interval.expanded, unit)
    operands = [(interval.k, style.figures(interval.k, 3)), (u, unrounded_u(writer, quantity))]
    k, standard = recomputable(expanded, operands, operator.mul)
    parts: dict[str, Inline] = {"symbol": Maths(symbol), "level": writer.level(interval.level), "k": k}
    if math.isinf(dof):
        text = writer.say("interval.normal", **parts)
    else:
        text = writer.say("interval.student", dof=style.fixed(dof, 1), whole=int(whole_dof(dof)), **parts)
    yield Paragraph(text, leads=True)
    line = chain("U", rf"k \cdot {writer.u_of(symbol)}", rf"{k.latex()} \cdot {standard.latex()}", expanded)
    yield leading_to(line, chain(symbol, style.result(quantity.scalar.value, interval.expanded, unit)))


def _chance(writer: Writer, probability: float) -> Text:
    """A percentage that is never rounded to certainty."""
    style = writer.style
    if not _UNLIKELY < probability < 1 - _UNLIKELY:
        bound = style.exact(100 * (_UNLIKELY if probability < 0.5 else 1 - _UNLIKELY), PERCENT)
        return writer.say("probability.under" if probability < 0.5 else "probability.over", bound=bound)
    if probability < 0.99:
        return [writer.percent(probability)]
    return [style.fixed(100 * probability, -math.floor(math.log10(100 * (1 - probability))) + 1, PERCENT)]


def _hypotheses(writer: Writer, quantity: Quantity, posterior: Sequence[float]) -> Text:
    about = quantity.definition

    def listed(probabilities: Sequence[float]) -> Text:
        return writer.listed(
            writer.say("hypotheses.one", probability=_chance(writer, p), value=writer.typed(candidate, quantity.unit))
            for candidate, p in zip(about.hypotheses, probabilities, strict=True)
        )

    priors = writer.say("hypotheses.equal")
    if about.priors:
        shares: list[Text] = [[writer.style.exact(round(100 * prior, 2), PERCENT)] for prior in about.priors]
        priors = writer.say("hypotheses.priors", priors=writer.listed(shares))
    key = "hypotheses.poisson" if quantity.data and quantity.is_count else "hypotheses.normal"
    return writer.say(key, symbol=writer.named(quantity), priors=priors, odds=listed(posterior))


def _question(writer: Writer, quantity: Quantity, answer: Probability) -> dict[str, Text]:
    """The parts of 'the probability that x lies above 3 m is 5.5 %'."""
    question, symbol = quantity.definition.probability or Question(None, None), writer.named(quantity)

    def shown(end: Typed | Reference | None) -> Text:
        if isinstance(end, Reference):
            return writer.named(writer.scope.single(end))
        return [writer.typed(end, quantity.unit)] if end else []

    side = "between" if question.low and question.high else "above" if question.low else "below"
    return {
        "subject": writer.say("probability.next", symbol=symbol) if question.next_reading else symbol,
        "range": writer.say(f"probability.{side}", low=shown(question.low), high=shown(question.high)),
        "chance": _chance(writer, answer.value),
    }


def _plan(writer: Writer, quantity: Quantity, plan: Plan) -> Text:
    style, unit = writer.style, quantity.unit
    parts: dict[str, Inline] = {
        "symbol": Maths(writer.symbol(quantity)),
        "target": style.figures(plan.target, 2, unit),
        "floor": style.figures(plan.floor, 2, unit),
    }
    if plan.needed is None:
        return writer.say("plan.out_of_reach", **parts)
    if plan.counts_readings:
        trials = isinstance(quantity.data, Measurement) and quantity.data.form == "successes"
        key = "plan.trials" if trials else "plan.one_reading" if plan.needed == 1 else "plan.readings"
        text = writer.say(key, count=int(plan.needed), **parts)
    else:
        key = "plan.factor" if plan.needed > 1 else "plan.reached"
        text = writer.say(key, factor=style.figures(plan.needed, 3), **parts)
    return [*text, " ", *writer.say("plan.floor", **parts)] if plan.floor else text


def _monte_carlo(writer: Writer, quantity: Quantity, run: MonteCarlo) -> Iterator[Block]:
    style, say, unit, name = writer.style, writer.say, quantity.unit, writer.named(quantity)
    (low, high), level = style.ends(run.low, run.high, unit), writer.level(run.level)
    if run.settled:
        centre = say(
            "monte_carlo.moments", mean=style.guarded(run.mean, run.sd, unit), sd=style.figures(run.sd, 3, unit)
        )
    else:
        centre = say("monte_carlo.median", median=style.guarded(run.median, run.high - run.low, unit))
    caption = say("monte_carlo.caption" if quantity.scalar.u else "monte_carlo.caption_flat", symbol=name, level=level)
    figures = [] if writer.omits("histogram") else [writer.figure(caption, monte_carlo_plot(writer, run, quantity))]
    draws = style.exact(run.draws)
    sentences = [say("monte_carlo.result", draws=draws, symbol=name, centre=centre, level=level, low=low, high=high)]
    if not run.settled:
        sentences.append(say("monte_carlo.unsettled"))
    if run.invalid_fraction:
        sentences.append(say("monte_carlo.invalid", share=writer.percent(run.invalid_fraction)))
    sentences += [say("monte_carlo.figure", figure=writer.refer(figure)) for figure in figures]
    yield Paragraph(joined(sentences, " "))
    yield from figures


def result_notes(writer: Writer, quantity: Quantity) -> Iterator[Text]:
    """A result's intervals and limits in brief, for the box of results."""
    inferred = writer.analysis.inferences[quantity]
    if interval := inferred.interval:
        value = writer.style.result(quantity.scalar.value, interval.expanded, quantity.unit)
        k = writer.style.figures(interval.k, 3)
        yield writer.say("interval.note", value=value, level=writer.level(interval.level), k=k)
    if run := inferred.monte_carlo:
        low, high = writer.style.ends(run.low, run.high, quantity.unit)
        yield writer.say("monte_carlo.note", level=writer.level(run.level), low=low, high=high)
    about = quantity.definition
    if inferred.limits and (about.bounds or about.level or quantity.scalar.value <= 3 * quantity.scalar.u):
        yield _limits(writer, quantity, inferred.limits)
    if inferred.probability:
        yield writer.say("probability.brief", **_question(writer, quantity, inferred.probability))


def _limits(writer: Writer, quantity: Quantity, limits: Limits) -> Text:
    symbol = writer.symbol(quantity)
    lower, upper = writer.style.ends(limits.lower, limits.upper, quantity.unit)
    above, below = Maths(f"{symbol} > {lower.latex()}"), Maths(f"{symbol} < {upper.latex()}")
    return writer.say("limits.note", level=writer.level(limits.level), above=above, below=below)
