"""A fit: its laws and method, its parameters, and how well it describes the points."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.fitting.goodness import Goodness
from reportgen.metrology.uncertain import correlation
from reportgen.notation.recompute import recomputable
from reportgen.report.compose.blocks.data.table import table_blocks
from reportgen.report.compose.blocks.fits.method import method_text
from reportgen.report.compose.blocks.verdicts.inference import inference_blocks
from reportgen.report.compose.blocks.working.formulas import Formulas, example_row
from reportgen.report.compose.equations.law import centre_of, law_latex
from reportgen.report.compose.tables.tabulate import text_column
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Equation, Maths, Paragraph, Table, Text, capitalised

_MOST_IN_A_SENTENCE = 2
_MOST_PAIRS = 6
_FAR_FROM_ZERO = 0.99  # the correlation of slope and intercept, from which on the centroid is given


def fit_summary(writer: Writer, fit: FitResult) -> Iterator[Block]:
    say, formulas = writer.say, Formulas(writer)
    for part in fit.parts:
        for quantity in (part.y, part.x, *(entry.quantity for entry in part.law.inputs.values())):
            yield from formulas.unnamed(quantity)
    yield Paragraph(say("fit.laws" if fit.further else "fit.law"), leads=True)
    for part in fit.parts:
        left, right = law_latex(writer, part)
        yield Equation([Maths(left), Maths(f"= {right[0]}"), *map(Maths, right[1:])], centred=True)
    yield Paragraph(method_text(writer, fit))
    yield from _axes_working(formulas, fit) if not writer.omits("working") else ()
    single = [parameter for parameter in fit.parameters if not parameter.rows]
    tables = [_table(writer, fit, single)] if len(single) > _MOST_IN_A_SENTENCE else []
    sentences = [say("fit.parameters_in", table=writer.refer(table)) for table in tables]
    sentences += _values(writer, fit, single) if single and not tables else []
    sentences += [*_correlations(writer, single), *_centroid(writer, fit), *_at_bound(writer, fit)]
    if fit.is_joint or not fit.key:
        sentences += _goodness(writer, fit)
    if fit.key and not writer.shows("table", fit.name):
        groups = table_blocks(writer, fit.key.rows, name=fit.name)
        sentences.append(say("fit.groups_in", table=writer.refer(groups[0])))
        tables += groups
    yield from [Paragraph(joined(sentences, " "))] if sentences else []
    yield from tables
    for parameter in single:
        yield from inference_blocks(writer, parameter) if not writer.shows("working", parameter.name) else ()


def _axes_working(formulas: Formulas, fit: FitResult) -> Iterator[Block]:
    """One row of each axis that is a formula, where its uncertainty enters the fit."""
    writer = formulas.writer
    each = ((p, *entry) for p in fit.parts for entry in ((p.x, "x", p.x_bars), (p.y, "y", p.y_bars)))
    for symbol, (part, axis, letter, bars) in {writer.symbol(entry[1]): entry for entry in each}.items():
        if not axis.name and not axis.applied and axis.is_uncertain:
            taken = letter in writer.scope.names.short
            own = letter.upper() if taken and letter.upper() not in writer.scope.names.short else letter + "'" * taken
            yield from formulas.steps(axis, own, [Maths(f"{own} = {symbol}")])
            row, behind = example_row(writer, axis), {quantity.name for quantity in lineage(axis)}
            pooled = part.method == "stated" and any(source.owner in behind for source in part.pooled)
            if pooled and row is not None and part.used[row]:
                u = writer.style.figures(float(bars[row]), 2, axis.unit.as_difference())
                yield Paragraph(writer.say("fit.pooled_row", u=u))


def _values(writer: Writer, fit: FitResult, parameters: list[Quantity]) -> list[Text]:
    def stated(quantity: Quantity) -> Text:
        described = writer.description(quantity)
        value: Text = [*writer.named(quantity), "\u00a0=\u00a0", writer.analysis.written(quantity)]
        return [*value, " (", *described, ")"] if described else value

    sentences = [
        writer.say("fit.common_values" if fit.key else "fit.values", values=writer.listed(map(stated, parameters)))
    ]
    if parts := _parts(writer, fit, parameters):
        for quantity, statistical, shared in zip(parameters, *parts, strict=True):
            key = "fit.all_statistical" if shared == ["0"] else "fit.parts"
            u = Maths(f"u({writer.symbol(quantity)})")
            sentences.append(writer.say(key, u=u, statistical=statistical, shared=shared))
        sentences.append(writer.say("fit.shared_means"))
    return sentences


def _table(writer: Writer, fit: FitResult, parameters: list[Quantity]) -> Table:
    say, parts = writer.say, _parts(writer, fit, parameters)
    columns = [
        *text_column(say("head.quantity"), [capitalised(writer.description(q)) for q in parameters], wraps=True),
        *text_column(say("head.parameter"), [writer.named(quantity) for quantity in parameters]),
        *text_column(say("head.result"), [[writer.analysis.written(quantity)] for quantity in parameters]),
    ]
    if parts:
        columns += text_column(say("head.statistical"), parts[0]) + text_column(say("head.shared"), parts[1])
    return writer.table(say("fit.parameters_apart" if parts else "fit.parameters"), columns, name=f"fit-{fit.name}")


def _parts(writer: Writer, fit: FitResult, parameters: list[Quantity]) -> tuple[list[Text], list[Text]] | None:
    """Each parameter's statistical and shared uncertainty. None if nothing is shared."""
    group, indices = fit.groups[0], [fit.parameters.index(quantity) for quantity in parameters]

    def written(sizes: list[float]) -> list[Text]:
        pairs = ((sizes[index], quantity) for index, quantity in zip(indices, parameters, strict=True))
        return [["0"] if size <= 1e-9 * q.scalar.u else [writer.style.figures(size, 2, q.unit)] for size, q in pairs]

    shared = written(group.shared)
    return (written(group.statistical), shared) if any(text != ["0"] for text in shared) else None


def _correlations(writer: Writer, parameters: list[Quantity]) -> Iterator[Text]:
    pairs = [(a, b, correlation(a.scalar, b.scalar)) for a, b in itertools.combinations(parameters, 2)]
    pairs = [pair for pair in pairs if abs(pair[2]) >= 5e-4]
    key = "fit.correlation" if len(pairs) == 1 else "fit.correlations"
    if len(pairs) > _MOST_PAIRS:
        key, pairs = "fit.largest_correlations", sorted(pairs, key=lambda pair: -abs(pair[2]))[:_MOST_PAIRS]
    if pairs:
        listed: list[Text] = [[writer.correlation(writer.symbol(a), writer.symbol(b), r)] for a, b, r in pairs]
        yield writer.say(key, coefficients=writer.listed(listed))


def _centroid(writer: Writer, fit: FitResult) -> Iterator[Text]:
    """Far from x = 0 the intercept says little, and the line's height among the points says more."""
    group = fit.groups[0]
    if fit.key or fit.further or (centre := centre_of(group)) is None:
        return
    if abs(correlation(*(parameter.scalar for parameter in fit.parameters))) > _FAR_FROM_ZERO:
        height = group.curve_at(np.array([float(centre)])).row(0)
        x, y = writer.style.typed(centre, fit.x.unit), writer.style.result(height.value, height.u, fit.y.unit)
        yield writer.say("fit.centroid", x=x, y=y)


def _at_bound(writer: Writer, fit: FitResult) -> Iterator[Text]:
    for parameter in fit.parameters:
        if parameter.name in fit.at_bound:
            yield writer.say(
                "fit.at_bound_in_groups" if parameter.rows else "fit.at_bound", name=writer.named(parameter)
            )


def _goodness(writer: Writer, fit: FitResult) -> Iterator[Text]:
    say, goodness = writer.say, fit.goodness
    if not goodness.dof:
        yield say("fit.no_dof")
    elif fit.apart:
        yield say("fit.apart", dof=goodness.dof)
        if not fit.key:
            yield say("fit.apart_values", values=writer.listed(_own_scatter(writer, p, p.groups[0]) for p in fit.parts))
    elif goodness.chi2 is None:
        sd = writer.style.figures(goodness.residual_sd or 0, 3, fit.y.unit.as_difference())
        yield say("fit.residual_sd", sd=sd, dof=goodness.dof)
        if goodness.correlated:
            yield say("fit.effective_dof", dof=writer.style.figures(goodness.correlated.dof, 2))
    else:
        yield from _chi2(writer, fit, goodness, goodness.chi2)


def _own_scatter(writer: Writer, part: FitResult, group: GroupFit) -> Text:
    if part.method == "scaled":
        return [Maths(rf"f({writer.symbol(part.y)}) = {writer.style.figures(group.solution.factor, 3).latex()}")]
    sd = writer.style.figures(group.solution.residual_sd or 0, 3, part.y.unit.as_difference())
    return [Maths(rf"\sigma({writer.symbol(part.y)}) = {sd.latex()}")]


def _chi2(writer: Writer, fit: FitResult, goodness: Goodness, chi2: float) -> Iterator[Text]:
    say, style, dof = writer.say, writer.style, goodness.dof
    reduced, p = style.figures(chi2 / dof, 3), writer.probability(goodness.p_value or 0)
    (total,) = recomputable(reduced, [(chi2, style.figures(chi2, max(3, len(f"{chi2:.0f}"[:6]))))], lambda n: n / dof)
    symbol = "D" if fit.method == "poisson" else r"\chi^{2}"
    quality = Maths(rf"{symbol}/\nu = {total.latex()}/{dof} = {reduced.latex()}")
    if fit.method == "scaled" and fit.parameters:
        expected = goodness.correlated.expected if goodness.correlated else dof
        yield say("fit.chi2_scaled", quality=quality, p=p, factor=style.figures(math.sqrt(chi2 / expected), 3))
    else:
        key = "fit.deviance" if fit.method == "poisson" else "fit.chi2" if fit.parameters else "fit.chi2_theory"
        yield say(key, quality=quality, p=p)
    if rows := goodness.correlated:
        yield say("fit.effective_chi2", expected=style.figures(rows.expected, 3), dof=style.figures(rows.dof, 2))
    if math.isfinite(goodness.noise_dof):
        yield say("fit.noise_dof", dof=round(goodness.noise_dof))
    if goodness.with_shared is not None:
        p = writer.probability(goodness.overall.p_value or 0)
        yield say("fit.with_shared", chi2=style.figures(goodness.with_shared, 3), p=p)
