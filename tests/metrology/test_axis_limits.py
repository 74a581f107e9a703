"""Axes whose ends the author gives."""

import numpy as np
import pytest

from reportgen.metrology.graph_paper import axis_for


@pytest.mark.parametrize(
    ("ends", "ticks"),
    [
        ((0, 10), [0, 2, 4, 6, 8, 10]),
        ((0, 20), [0, 5, 10, 15, 20]),
        ((-9, 9.5), [-8, -6, -4, -2, 0, 2, 4, 6, 8]),
        ((0.33, 7.7), [1, 2, 3, 4, 5, 6, 7]),
    ],
)
def test_both_ends_are_kept_with_round_labels_between(ends, ticks):
    axis = axis_for(np.array([1.0, 500.0]), ends=ends)
    assert ((axis.low, axis.high), list(axis.ticks)) == (ends, ticks)


@pytest.mark.parametrize("log", [False, True])
def test_an_open_end_follows_the_values_beyond_the_other(log):
    axis = axis_for(np.array([0.01, 3.0, 40.0]), log, ends=(2.5, None))
    assert axis.low == 2.5
    assert 40 < axis.high <= 50
