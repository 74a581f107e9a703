"""The peaks of a trace, as columns."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.derived.columns.invocation import through
from reportgen.analysis.derived.columns.scatter import knows_scatter, noise_source, owner_name, plus
from reportgen.analysis.derived.columns.selection import Selection, shown
from reportgen.analysis.derived.made.product import Product
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.experiment.model.recipes import Recipe
from reportgen.metrology.jacobian import sparse
from reportgen.metrology.source import Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, combine_rows
from reportgen.traces import stencils
from reportgen.traces.noise import Noise, clipped_sd, estimate_noise, local_excess
from reportgen.traces.peak_fit import Peak, Reading, fit_peaks
from reportgen.traces.peak_search import prominences, search
from reportgen.traces.stencils import Stencil
from reportgen.units.unit import ONE, Unit

MOST_PEAKS = 20_000
_SIGNS = {"maxima": (1,), "minima": (-1,), "both": (1, -1)}
_TURNS = {"maxima": "maximum", "minima": "minimum", "both": "maximum or minimum"}
_ENOUGH_ROWS = 30  # for the trace's own noise to overrule a stated uncertainty
_TOO_FEW_ROWS = 20  # to tell noise from signal, so any clear bump is a peak
_OVERRULES = 1.3


@dataclass(frozen=True)
class _Found:
    """A peak of sign × y, in a run whose rows are `run`."""

    peak: Peak
    sign: int
    run: Indices
    number: int


def peaks(selection: Selection, recipe: Recipe, scope: Scope) -> Product:
    y = selection.y
    pattern = y.value.scatter_pattern() if y.value.linked else y.value.own_part()
    stated, extra = np.sqrt(pattern.own_variance), np.zeros(len(pattern))
    found: list[_Found] = []
    thresholds, noises, empty = [], [], []
    for run in selection.sorted_runs():
        run = run if selection.xs[run[0]] < selection.xs[run[-1]] else run[::-1]
        own: list[_Found] = []
        if len(run) >= 3:
            noise, seen = _seen_noise(selection, run, pattern)
            known = knows_scatter(y.value) and (len(run) < _ENOUGH_ROWS or not _is_noisier(seen, stated[run]))
            effective = stated[run] if known else seen * math.sqrt(1 if y.value.linked else noise.lag)
            if not known:
                extra[run] = np.sqrt(np.maximum(effective**2 - y.value.own_variance[run], 0))
            if known and len(run) < _ENOUGH_ROWS and noise.sd > stated[run].mean():
                noise = replace(noise, sd=float(stated[run].mean()))
            noises.append(noise)
            if not known and len(run) < _TOO_FEW_ROWS:
                noise = replace(noise, sd=min(noise.sd, float(np.ptp(selection.ys[run])) / 25))
            own, threshold = _peaks_in(selection, run, recipe, noise, seen, effective)
            thresholds.append(threshold)
        found += own
        empty += [] if own else [selection.where(run[0])]
        if len(found) > MOST_PEAKS:
            raise InputError(
                f"{y.label} has more than {MOST_PEAKS:,} peaks", "give a `range`, or a larger `prominence`"
            )
    if not found:
        raise _none_found(selection, recipe, thresholds)
    if empty:
        more = f" and {len(empty) - 1} more" * (len(empty) > 1)
        scope.warn("no-peak", f"no peak of {y.label} is found{empty[0]}{more}", recipe.location)
    if (flat := sum(one.peak.flat for one in found)) and recipe.has("height"):
        message = f"{y.label} is flat on top of {flat} of its peaks; if the sensor was at its limit, they are too low"
        scope.advise("flat-peaks", message, recipe.location)
    if recipe.has("number"):
        _check_numbers(found, selection, recipe, scope)
    values = plus(y.value, _extra_errors(selection, pattern, extra, min(noise.dof for noise in noises)))
    return Product(
        fields=_fields(found, selection, values, recipe),
        origin=np.array([one.run[one.peak.row] for one in found]),
        facts={"prominence": float(np.median(thresholds)), "noise": float(np.median([n.sd for n in noises]))},
    )


def _is_noisier(seen: Floats, stated: Floats) -> bool:
    return bool(np.median(seen) > _OVERRULES * np.median(stated))


def _seen_noise(selection: Selection, run: Indices, pattern: Column) -> tuple[Noise, Floats]:
    """The noise that the trace shows, and that of each row."""
    ys, stated = selection.ys[run], np.sqrt(pattern.own_variance[run])
    noise, typical = estimate_noise(ys, selection.xs[run]), float(np.median(stated))
    if pattern.linked and typical and len(run) >= _ENOUGH_ROWS:
        noise = _of_linked(selection, run, pattern, typical)
    sizes = np.maximum(stated / typical, 1) if typical else np.ones(len(run))
    return noise, noise.sd * (sizes if pattern.linked else np.maximum(sizes, local_excess(ys, noise.sd)))


def _of_linked(selection: Selection, run: Indices, pattern: Column, typical: float) -> Noise:
    """Neighbours that share readings differ by less than their noise, by a factor that their pattern gives."""
    reach = stencils.windows([run[:20_000]], 9)
    weights = np.tile([(-1.0) ** k * math.comb(8, k) for k in range(9)], (len(reach), 1))
    rough = Stencil(np.arange(len(reach)), reach, np.sum(weights * selection.ys[reach], axis=1), weights)
    differences = through(rough, pattern, None, len(reach))
    due = np.sqrt(differences.own_variance)
    factor = clipped_sd(differences.value[due > 0] / due[due > 0]) if due.any() else 0.0
    middle = np.zeros(len(pattern))
    middle[run[len(run) // 2]] = 1
    alike = np.abs(pattern.own_covariance_times(middle)).sum() / (pattern.own_variance @ middle or math.inf)
    return Noise(factor * typical, max(len(reach) / 4, 1), int(np.clip(round(alike), 1, len(run))))


def _extra_errors(selection: Selection, pattern: Column, extra: Floats, dof: float) -> Column:
    """The scatter that the rows show beyond their stated uncertainties."""
    if not extra.any():
        return Column(selection.ys)
    if not pattern.linked:
        return Column(selection.ys, {noise_source(selection.y, extra, dof): np.ones(len(extra))})
    estimate, owner, u = Estimate(dof), owner_name(selection.y), np.sqrt(pattern.own_variance)
    fresh = pattern.with_sources(lambda old: Source(Kind.NOISE, owner, old.u, estimate=estimate, standardised=True))
    return combine_rows(selection.ys, [(fresh, np.divide(extra, u, out=np.zeros(len(u)), where=u > 0))])


def _peaks_in(
    selection: Selection, run: Indices, recipe: Recipe, noise: Noise, seen: Floats, effective: Floats
) -> tuple[list[_Found], float]:
    """One run's peaks in the order of x, and the prominence that they had to reach."""
    ys, xs, unit = selection.ys[run], selection.xs[run], selection.y.unit
    asked = None
    if recipe.prominence:
        is_share = str(recipe.prominence.unit) == "%" and str(unit) != "%"
        asked = float(recipe.prominence.value) / 100 * np.ptp(ys) if is_share else recipe.prominence.span_in(unit)
    spacing = recipe.spacing.span_in(selection.along.unit) if recipe.spacing else 0.0
    sizes = np.maximum(seen / noise.sd, 1) if noise.sd and len(run) >= _ENOUGH_ROWS else np.ones(len(run))
    table, found = selection.rows.table, []
    in_spectrum = bool(table and table.recipe and table.recipe.method == "spectrum")
    for sign in _SIGNS[recipe.kind]:
        result = search(sign * ys, xs, noise, sizes, asked, spacing)
        if len(result.rows) > MOST_PEAKS:
            raise InputError(f"{selection.y.label} has more than {MOST_PEAKS:,} peaks", "give a larger `prominence`")
        upright = sign * ys
        fitted = fit_peaks(upright, xs, result, effective, recipe.has("width"))
        found += [(_as_line(peak, upright, xs) if in_spectrum else peak, sign) for peak in fitted]
    found.sort(key=lambda entry: entry[0].position.value)
    return [_Found(peak, sign, run, number) for number, (peak, sign) in enumerate(found, 1)], result.prominence


def _fields(found: list[_Found], selection: Selection, y: Column, recipe: Recipe) -> dict[str, tuple[Column, Unit]]:
    x = selection.along

    def column(readings: list[Reading | None], is_height: bool = False) -> Column:
        parts = [(row, one, reading) for row, (one, reading) in enumerate(zip(found, readings, strict=True)) if reading]
        values, doubts = np.full(len(found), np.nan), np.zeros(len(found))
        for row, one, reading in parts:
            values[row], doubts[row] = reading.value * (one.sign if is_height else 1), reading.doubt
        if not parts:
            return Column(values)
        rows = np.concatenate([np.full(len(reading.rows), row) for row, _, reading in parts])
        reach = np.concatenate([one.run[reading.rows] for _, one, reading in parts])
        by_y = np.concatenate([reading.by_y * (1 if is_height else one.sign) for _, one, reading in parts])
        by_x = np.concatenate([reading.by_x * (one.sign if is_height else 1) for _, one, reading in parts])
        shape = len(found), len(y)
        shapes = Source(Kind.SPACING, owner_name(x), np.ones(len(found)), standardised=True)
        terms = [
            y.mapped(sparse(by_y, rows, reach, shape), values),
            x.value.mapped(sparse(by_x, rows, reach, shape), values),
        ]
        return combine_rows(values, [(term, 1.0) for term in (*terms, Column(values, {shapes: doubts}))])

    return {
        "number": (Column(np.array([float(one.number) for one in found])), ONE),
        "position": (column([one.peak.position for one in found]), x.unit),
        "height": (column([one.peak.height for one in found], is_height=True), selection.y.unit),
        "width": (column([one.peak.width for one in found]), x.unit.as_difference()),
    }


def _as_line(peak: Peak, ys: Floats, xs: Floats) -> Peak:
    """In a spectrum, a peak has the window's shape. That places it to within a step, and no polynomial fits its top."""
    near = slice(peak.row - 1, peak.row + 2)
    sideways, upwards = float(np.ptp(xs[near])) / 2 / math.sqrt(12), peak.height.value - float(ys[near].max())
    position = replace(peak.position, doubt=math.hypot(peak.position.doubt, sideways))
    return replace(peak, position=position, height=replace(peak.height, doubt=max(peak.height.doubt, abs(upwards))))


def _check_numbers(found: list[_Found], selection: Selection, recipe: Recipe, scope: Scope) -> None:
    """One peak too few or too many in a regular train gives all later ones a wrong number."""
    starts = [index for index, one in enumerate(found) if one.number == 1]
    for first, end in zip(starts, [*starts[1:], len(found)], strict=True):
        steps = np.diff([one.peak.position.value for one in found[first:end]])
        if len(steps) < 4:
            continue
        odd = np.flatnonzero(np.abs(steps / np.median(steps) - 1) > 0.4)
        if 0 < len(odd) <= len(steps) / 3 and np.mean(np.abs(steps / np.median(steps) - 1) < 0.15) >= 2 / 3:
            gap, where = steps[odd[0]] / np.median(steps), selection.where(found[first].run[0])
            message = (
                f"peaks {odd[0] + 1} and {odd[0] + 2}{where} are {gap:.1f} times as far apart as most, so one may be "
                f"{'missing' if gap > 1 else 'too many'} and the later numbers wrong; look at the figure, "
                "and set `range`, `prominence` or `spacing`"
            )
            scope.warn("uneven-peaks", message, recipe.location)
            return


def _none_found(selection: Selection, recipe: Recipe, thresholds: list[float]) -> InputError:
    y = selection.y
    if not thresholds:
        return InputError(f"a peak needs three rows of {y.label}", "add rows, or check `range`")
    least = shown(min(thresholds), y.unit, 2)
    reason = f"rises by {least} above its surroundings" if recipe.prominence else "stands out from its noise"
    other = {"maxima": ", `kind: minima`", "minima": ", `kind: maxima`"}.get(recipe.kind, "")
    runs = [sign * selection.ys[run] for run in selection.runs() for sign in _SIGNS[recipe.kind]]
    if not any(prominences(values)[0].size for values in runs):
        fix = "check `of`, `kind` and `range`; for a value at an end, use max(…) or min(…)"
        return InputError(f"no peak is found: {y.label} has no {_TURNS[recipe.kind]} between its ends", fix)
    return InputError(
        f"no peak is found: nothing in {y.label} {reason}",
        f"try a `prominence` below {least}{other}, or another `range`",
    )
