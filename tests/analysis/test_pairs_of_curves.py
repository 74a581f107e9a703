"""A decay with features two at a time, against SciPy's minimisers: few counts, or readings of known scatter."""

import itertools

import numpy as np
import pytest
import yaml
from pytest import approx
from scipy.optimize import brentq, least_squares

from helpers import results

FEATURES = ("counts", "repeated", "exclude", "group_by", "by", "shared", "range", "predict", "minutes", "worst_case")
TIMES, SIGMA, GAIN, DWELL = np.arange(10.0, 400, 20), 0.8, 0.01, 2.0


def law(t, theta):
    return theta[0] * np.exp(-t / theta[1]) + theta[2]


def made_up(has):
    """The file, and the last series' times and readings that count."""
    generator, scale = np.random.default_rng(5), 60 if "minutes" in has else 1
    repeats, parts = 2 if "repeated" in has else 1, 2 if "group_by" in has else 1
    rows = []
    for series in "AB" if "by" in has else "B":
        truth = law(TIMES, [30, 80, 2])[:, None] + np.zeros(repeats * parts)
        readings = 1.0 * generator.poisson(truth) if "counts" in has else generator.normal(truth, SIGMA)
        readings[3] += 500 * ("exclude" in has)
        for part in np.split(readings, parts, axis=1):
            rows += [[series, t / scale, cell] for t, cell in zip(TIMES.tolist(), part.tolist(), strict=True)]
    time = {"unit": "min" if scale > 1 else "s"} | ({"instrument": "clock"} if "shared" in has else {})
    data = {
        "columns": {
            "s": {"text": True},
            "t": time,
            "n": {"counts": True} if "counts" in has else {"instrument": "meter"},
        }
    }
    data |= {"rows": rows} | ({"group_by": ["s", "t"]} if parts > 1 else {})
    if "exclude" in has:
        data["exclude"] = {"rows": list(range(4, len(rows) + 1, len(TIMES))), "reason": "a spike"}
    fit = {"law": "n / dwell = A * exp(-t / tau) + b", "parameters": {"A": {}, "tau": {"unit": "s"}, "b": {}}}
    fit |= {"uncertainties": "poisson"} if "counts" in has else {}
    fit |= ({"by": "s"} if "by" in has else {}) | ({"range": [None, "350 s"]} if "range" in has else {})
    formulas = {"life": "tau[2]" if "by" in has else "f.tau"}
    if "predict" in has and "by" not in has:
        formulas |= {"height": "predict(f, then)", "place": {"formula": "invert(f, rate)", "unit": "s"}}
    experiment = {
        "conventions": {"propagation": "maximum" if "worst_case" in has else "quadrature"},
        "instruments": {"clock": {"scale": f"{100 * GAIN}%"}, "meter": {"repeatability": SIGMA}},
        "constants": {"dwell": f"{DWELL} s", "then": "100 s", "rate": "5 1/s"},
        "tables": {"data": data},
        "fits": {"f": fit},
        "formulas": formulas,
    }
    used = ((np.arange(len(TIMES)) != 3) | ("exclude" not in has)) & ((TIMES <= 350) | ("range" not in has))
    return yaml.safe_dump(experiment, sort_keys=False), TIMES[used], readings[used]


def best_fit(t, readings, counts):
    """The parameters, and their covariance from the Fisher information. Reweighting converges to Poisson's maximum."""
    theta, sigma = np.array([30.0, 80, 2]), np.full(len(t), SIGMA)
    for _ in range(25 if counts else 1):
        sigma = np.sqrt(law(t, theta)) if counts else sigma
        scale = np.sqrt(readings.shape[1]) / sigma
        found = least_squares(
            lambda p, scale=scale: (law(t, p) - readings.mean(axis=1)) * scale, theta, xtol=1e-14, ftol=1e-14
        )
        theta = found.x
    return theta, np.linalg.inv(found.jac.T @ found.jac)


OUTCOMES = {
    "life": lambda theta: theta[1],
    "height": lambda theta: law(100, theta) / DWELL,
    "place": lambda theta: brentq(lambda t: law(t, theta) / DWELL - 5, 0, 400, xtol=1e-12),
}


@pytest.mark.parametrize("features", list(itertools.combinations(FEATURES, 2)), ids="-".join)
def test_a_pair(features):
    text, t, readings = made_up(set(features))
    found, (theta, covariance) = results(text)["quantities"], best_fit(t, readings, "counts" in features)
    covariance[1, 1] += (GAIN * theta[1]) ** 2 * ("shared" in features)
    for name in OUTCOMES.keys() & found.keys():
        outcome = OUTCOMES[name]
        slopes = np.array([(outcome(theta + step) - outcome(theta - step)) / 2e-4 for step in 1e-4 * np.eye(3)])
        u = np.sqrt(slopes @ covariance @ slopes)
        assert (name, found[name]["value"]) == (name, approx(outcome(theta), abs=1e-3 * u))
        assert (name, found[name]["uncertainty"]) == (name, approx(u, rel=0.03))
