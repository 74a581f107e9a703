"""Two cooling curves with one time constant, fitted together under other circumstances, against SciPy."""

import itertools
import math

import numpy as np
import pytest
import yaml
from pytest import approx
from scipy.optimize import least_squares

from helpers import results

CIRCUMSTANCES = (
    "celsius",
    "exclude",
    "empty",
    "falling",
    "repeated",
    "shared",
    "worst_case",
    "range",
    "within",
    "residuals",
)
SIGMA, ZERO, GAIN, N, FLOOR = 0.2, 0.5, 0.01, 10, 290.0


def curves(t, theta):
    return theta[3] + np.outer(theta[:2], np.exp(-t / theta[2]))


def experiment(has, t, readings, form):
    zero = 273.15 * ("celsius" in has)
    cells = [[[None] if np.isnan(cell[0]) else (cell - zero).tolist() for cell in series] for series in readings]
    known = {} if has & {"repeated", "residuals"} else {"uncertainty": SIGMA}
    y = {"unit": "°C" if zero else "K", **known} | ({"instrument": "meter"} if "shared" in has else {})
    time = {"unit": "min"} | ({"instrument": "clock"} if "shared" in has else {})
    room = {"within": [f"{FLOOR} K", None]} if "within" in has else {}
    parameters = {"tau": {"unit": "min"}, "room": room}
    if form == "laws":
        data = {
            "columns": {"t": time, "y1": y, "y2": y},
            "rows": [list(row) for row in zip(t.tolist(), *cells, strict=True)],
        }
        laws = [f"y{k} = room + A{k} * exp(-t / tau)" for k in (1, 2)]
        fit, formulas = {"laws": laws, "parameters": {"A1": {}, "A2": {}, **parameters}}, {"ratio": "A1 / A2"}
    else:
        rows = [[k + 1, at, cell] for k in (0, 1) for at, cell in zip(t.tolist(), cells[k], strict=True)]
        data, formulas = {"columns": {"run": {}, "t": time, "y": y}, "rows": rows}, {"ratio": "A[1] / A[2]"}
        fit = {
            "law": "y = room + A * exp(-t / tau)",
            "parameters": {"A": {}, **parameters},
            "by": "run",
            "common": ["tau", "room"],
        }
    if "exclude" in has:
        data["exclude"] = {"rows": [3] + [3 + N] * (form == "common"), "reason": "a draught"}
    fit |= ({"range": [None, "1500 s"]} if "range" in has else {}) | (
        {"uncertainties": "residuals"} if "residuals" in has else {}
    )
    return yaml.safe_dump(
        {
            "conventions": {"propagation": "maximum" if "worst_case" in has else "quadrature"},
            "instruments": {"meter": {"zero": ZERO}, "clock": {"scale": f"{100 * GAIN}%"}},
            "tables": {"data": data},
            "fits": {"f": fit},
            "formulas": formulas,
        },
        sort_keys=False,
    )


def check(circumstances, form):
    has, t = set(circumstances), np.linspace(1, 28, N)
    t, repeats = t[::-1] if "falling" in has else t, 3 if "repeated" in has else 1
    readings = curves(t, [60, 25, 9, 293])[..., None] + np.random.default_rng(2).normal(0, SIGMA, (2, N, repeats))
    readings[:, 2] += 9 * ("exclude" in has)
    readings[1, 5] += math.nan if "empty" in has else 0
    found = results(experiment(has, t, readings, form))["quantities"]
    means = readings.mean(axis=2)
    counted = ~np.isnan(means) & ((np.arange(N) != 2) | ("exclude" not in has))
    used = counted & ((t <= 25) | ("range" not in has))
    sigma = np.full((2, 1), SIGMA)
    if repeats > 1:  # each column has its own pooled s
        variances = np.where(counted, readings.var(axis=2, ddof=1), math.nan)
        sigma = np.sqrt(np.nanmean(variances, axis=1 if form == "laws" else None, keepdims=True) / 3)
    sigma = np.ones((2, 1)) if "residuals" in has else sigma
    best = least_squares(lambda p: ((curves(t, p) - means) / sigma)[used], [60, 25, 9, 293], xtol=1e-14, ftol=1e-14)
    covariance = np.linalg.inv(best.jac.T @ best.jac) * (2 * best.cost / (used.sum() - 4) if "residuals" in has else 1)
    (a1, a2, tau, room), shared = best.x, "shared" in has
    slopes = np.array([1 / a2, -a1 / a2**2, 0, 0])
    expected = {
        "f.tau": (tau, math.hypot(covariance[2, 2] ** 0.5, GAIN * tau * shared)),
        "f.room": (room - 273.15 * ("celsius" in has), math.hypot(covariance[3, 3] ** 0.5, ZERO * shared)),
        "ratio": (a1 / a2, math.sqrt(slopes @ covariance @ slopes)),
    }
    for name, (value, u) in expected.items():
        assert (name, found[name]["value"]) == (name, approx(value, abs=1e-3 * u))
        assert (name, found[name]["uncertainty"]) == (name, approx(u, rel=0.02))


@pytest.mark.parametrize("pair", list(itertools.combinations(CIRCUMSTANCES, 2)), ids="-".join)
@pytest.mark.parametrize("form", ["laws", "common"])
def test_a_pair(form, pair):
    check(pair, form)
