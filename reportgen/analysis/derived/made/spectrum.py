"""The amplitude spectrum of a trace, as columns."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from reportgen.analysis.derived.columns.scatter import knows_scatter, owner_name
from reportgen.analysis.derived.columns.selection import Selection
from reportgen.analysis.derived.made.product import Product
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.experiment.model.recipes import Recipe
from reportgen.metrology.jacobian import Jacobian, diagonal
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, rescale
from reportgen.traces.spectrum import FEWEST_ROWS, Spectrum, noise_floor
from reportgen.units.parse import parse_unit
from reportgen.units.unit import ONE


def spectrum(selection: Selection, recipe: Recipe, scope: Scope) -> Product:
    """Shared sources, such as a gain or a clock's error, are carried through. The rows' own become its noise."""
    from scipy.sparse import block_diag

    y, x = selection.y.value, selection.along.value
    frequencies, amplitudes, links, origin, resampled = [], [], [], [], 0
    by_x: dict[Uncertain, list[Floats]] = defaultdict(list)
    by_y: dict[Uncertain, list[Floats]] = defaultdict(list)
    for run in selection.sorted_runs():
        if len(run) < FEWEST_ROWS:
            message = f"a spectrum needs at least {FEWEST_ROWS} rows, and there are {len(run)}{selection.where(run[0])}"
            raise InputError(message, "add rows, or check `range`")
        run = run if x.value[run[0]] < x.value[run[-1]] else run[::-1]
        trace = Spectrum(x.value[run], recipe.window)
        lines = trace.transform(y.value[run])
        frequencies.append(trace.frequencies)
        amplitudes.append(np.abs(lines))
        is_white = knows_scatter(y) and not y.is_correlated(run)
        noise = np.full(len(lines), trace.white_noise(y.own_variance[run])) if is_white else noise_floor(amplitudes[-1])
        links.append(diagonal(noise * (frequencies[-1] > 0)) @ trace.noise_links(lines))
        for common, slope in y.shared.items():
            by_y[common].append((trace.transform(slope[run]) * np.exp(-1j * np.angle(lines))).real)
        for common, slope in x.shared.items():
            by_x[common].append(-frequencies[-1] * (slope[run[-1]] - slope[run[0]]) / np.ptp(x.value[run]))
        origin.append(np.full(len(lines), run[0]))
        resampled += trace.resampled
    if resampled:
        message = (
            f"the steps of {selection.along.label} are uneven, so {selection.y.label} is resampled for its spectrum"
        )
        scope.advise("resampled", message, recipe.location)
    matrix = block_diag(links, format="csr")
    source = Source(Kind.NOISE, owner_name(selection.y), np.ones(matrix.shape[1]), standardised=True)
    amplitude = Column(np.concatenate(amplitudes), shared=_joined(by_y), linked={source: Jacobian(matrix)})
    frequency, unit = Column(np.concatenate(frequencies), shared=_joined(by_x)), ONE / selection.along.unit
    if unit.dimension == (hertz := parse_unit("Hz")).dimension:
        frequency, unit = rescale(frequency, unit.factor_to(hertz)), hertz
    return Product(
        fields={"frequency": (frequency, unit), "amplitude": (amplitude, selection.y.unit.as_difference())},
        origin=np.concatenate(origin),
        facts={"resampled": bool(resampled)},
    )


def _joined(parts: dict[Uncertain, list[Floats]]) -> dict[Uncertain, Floats]:
    return {common: np.concatenate(slopes) for common, slopes in parts.items()}
