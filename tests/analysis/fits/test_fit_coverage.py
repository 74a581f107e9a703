"""Simulated fits with known truth: 68% and 95% intervals must cover it at those rates.

For the figures in the manual: FIT_RUNS=2000 pytest -s tests/analysis/fits/test_fit_coverage.py
"""

import os

import numpy as np
import pytest
from scipy import stats

from helpers import analysed, table

RUNS = int(os.environ.get("FIT_RUNS", "150"))
THOROUGH = RUNS > 150
T = np.arange(60) / 10


def column(values, uncertainty=None):
    return {"values": np.round(values, 5).tolist(), **({"uncertainty": uncertainty} if uncertainty else {})}


def line_through(function, readings, uncertainty, extra=""):
    return (
        table(t=T, y=column(readings, uncertainty))
        + f"formulas: {{z: '{function}'}}\nfits: {{f: {{law: z = found * t + b, parameters: [found, b]{extra}}}}}"
    )


def few_counts(generator):
    t = np.arange(5, 600, 10)
    counts = generator.poisson(60 * np.exp(-t / 100) + 3)
    law = "fits: {f: {law: n = A * exp(-t / tau) + found, parameters: [A, tau, found]}}"
    return table(t=t, n={"values": counts, "counts": "true"}) + law, 3


def mostly_empty_rows(generator):
    counts = generator.poisson(8 * np.exp(-T / 1.2))
    law = "fits: {f: {law: n = A * exp(-found * t), parameters: [A, found]}}"
    return table(t=T, n={"values": counts, "counts": "true"}) + law, 1 / 1.2


def two_laws_of_two_kinds(generator):
    t = T[1::6]
    u, i = generator.normal(5 - 0.4 * t, 0.05), generator.normal(1 + 0.4 * t, 0.1)
    columns = table(t=t, u={**column(u), "unit": "V"}, i={**column(i), "unit": "A"})
    laws = "fits: {f: {laws: [u = a - found * t * V, i = b + found * t * A], parameters: [a, b, found]}}"
    return f"constants: {{V: 1 V, A: 1 A}}\n{columns}{laws}", 0.4


def a_common_time_constant(generator):
    run, t = np.repeat([1, 2, 3], 6), np.tile(T[::10], 3)
    columns = table(run=run, t=t, y=column(generator.normal(run * np.exp(-t / 2), 0.02)))
    return columns + "fits: {f: {law: y = A * exp(-t / found), parameters: [A, found], by: run, common: [found]}}", 2


def a_derivative(generator):
    return line_through("derivative(y, t)", generator.normal(4.9 * T**2, 0.05), 0.05, ", range: [0.05, 5.85]"), 9.8


def a_derivative_from_residuals(generator):
    return line_through("derivative(y, t)", generator.normal(4.9 * T**2, 0.05), None, ", range: [0.05, 5.85]"), 9.8


def smoothed(generator):
    return line_through("smooth(y, 9)", generator.normal(2 * T, 0.3), 0.3), 2


def smoothed_from_residuals(generator):
    return line_through("smooth(y, 9)", generator.normal(2 * T, 0.3), None), 2


def smoothed_and_scaled(generator):
    return line_through("smooth(y, 5)", generator.normal(2 * T, 0.3), 0.1, ", uncertainties: scaled"), 2


def a_running_integral(generator):
    return line_through("running_integral(y, t)", generator.normal(3, 0.3, len(T)), 0.3), 3


def a_running_integral_from_residuals(generator):
    return line_through("running_integral(y, t)", generator.normal(3, 0.3, len(T)), None), 3


def differences_from_residuals(generator):
    return line_through("diff(y)", generator.normal(5 * T**2, 0.1), None), 1


QUICK = [few_counts, two_laws_of_two_kinds, a_derivative_from_residuals, smoothed_from_residuals]
OTHERS = [mostly_empty_rows, a_common_time_constant, a_derivative, smoothed, smoothed_and_scaled, a_running_integral,
          a_running_integral_from_residuals, differences_from_residuals]  # fmt: skip


@pytest.mark.parametrize("experiment", QUICK + OTHERS * THOROUGH)
def test_intervals_cover_the_truth(experiment):
    generator, levels = np.random.default_rng(7), np.array([0.6827, 0.95])
    covered = np.zeros(2)
    for _ in range(RUNS):
        text, truth = experiment(generator)
        found = analysed(text).scope.quantities["f.found"].scalar
        covered += abs(found.value - truth) <= found.u * stats.t.ppf((1 + levels) / 2, min(found.dof, 1e9))
    print(f"\n{experiment.__name__}: {covered[0] / RUNS:.1%}, {covered[1] / RUNS:.1%}")
    assert (np.abs(covered / RUNS - levels) < 0.01 + 3 * np.sqrt(levels * (1 - levels) / RUNS)).all()
