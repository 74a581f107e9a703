"""A few runs of the benchmark's simulations: 68% and 95% intervals from traces must cover the truth at those rates."""

import runpy

import numpy as np
import pytest

from helpers import ROOT

BENCHMARK = runpy.run_path(str(ROOT / "benchmarks" / "trace_coverage.py"))
RUNS = 100
LEVELS = np.array([0.6827, 0.95])


@pytest.mark.parametrize(
    "title",
    [
        "peaks, 12 rows a period",
        "integral, `noise`, 60 rows",
        "fit to a derivative, `noise`",
        "fit to smoothed rows, `noise`",
        "joint fit, `noise`",
    ],
)
def test_intervals_cover_the_truth(title):
    for name, shares in BENCHMARK["coverage"](BENCHMARK["CASES"][title], RUNS).items():
        assert (np.abs(shares - LEVELS) < 3 * np.sqrt(LEVELS * (1 - LEVELS) / RUNS)).all(), name
