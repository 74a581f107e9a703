"""Rows made from their neighbours, against the same algebra with full matrices."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from reportgen.metrology.jacobian import Runs
from reportgen.metrology.residuals import expected_squares
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, combine_rows

N = 24


def random_chain(seed):
    """A column after a few random steps, and its full Jacobian."""
    rng = np.random.default_rng(seed)
    u = rng.uniform(0.5, 2, N)
    source = Source(Kind.STATED, "y", u, bound=2 * u)
    labels = [np.zeros(N, int), np.arange(N) // 8, np.arange(N) % 2][seed % 3]
    same = labels[:, None] == labels
    raw = column = Column(rng.normal(size=N), {source: np.ones(N)})
    full = np.eye(N)
    for step in rng.choice(["band", "sum", "sum", "mix", "anchor", "other runs"], 5):
        if step == "band":
            band = rng.normal(size=(N, N)) * same * (abs(np.subtract.outer(range(N), range(N))) <= 2)
            column, full = column.mapped(csr_array(band)), band @ full
        elif step == "sum":
            column, full = column.accumulated(Runs(labels)), np.tril(same) @ full
        elif step == "other runs":
            column, full = column.accumulated(Runs(np.zeros(N, int))), np.tri(N) @ full
        elif step == "mix":
            slope = rng.normal(size=N)
            column = combine_rows(slope * column.value + raw.value, [(column, slope), (raw, 1.0)])
            full = slope[:, None] * full + np.eye(N)
        else:
            column = combine_rows(column.value - column.value[3], [(column, 1.0), (column.row(3), -1.0)])
            full = full - full[3]
    return raw, column, full, u, rng


@pytest.mark.parametrize("seed", range(60))
def test_any_chain_has_the_covariance_of_its_full_matrix(seed):
    raw, column, full, u, rng = random_chain(seed)
    size = np.abs(full).max()
    assert column.value == pytest.approx(full @ raw.value, abs=1e-10 * size)
    assert column.u == pytest.approx(np.linalg.norm(full * u, axis=1), abs=1e-6 * size)
    assert column.worst_case == pytest.approx(np.abs(full) @ (2 * u), abs=1e-9 * size)
    weights = rng.normal(size=(3, N))
    expected = np.linalg.norm(weights @ full * u, axis=1)
    assert column.weighted_sum(weights[0]).u == pytest.approx(expected[0])
    assert column.mapped(csr_array(weights)).u == pytest.approx(expected)


def readings(count, u=1.0):
    return Column(np.zeros(count), {Source(Kind.STATED, "y", np.full(count, u)): np.ones(count)})


def test_a_double_sum_of_many_rows_stays_small():
    count = 200_000
    runs = Runs(np.zeros(count, int))
    twice = readings(count).accumulated(runs).accumulated(runs)
    k = np.arange(1.0, count + 1)
    assert np.allclose(twice.u**2, k * (k + 1) * (2 * k + 1) / 6, rtol=1e-8)


def test_linked_sources_cannot_be_dropped_in_silence():
    with pytest.raises(TypeError, match="other rows"):
        _ = readings(4).take(np.array([0, 2])).own


def test_rows_are_correlated_only_where_they_share_a_reading():
    steps = readings(5).mapped(csr_array(np.diff(np.eye(5), axis=0)))
    assert steps.is_correlated(np.array([0, 1]))
    assert not steps.is_correlated(np.array([0, 2]))


def test_a_scatter_of_unknown_size_keeps_its_pattern():
    steps = readings(5, u=0.0).mapped(csr_array(np.diff(np.eye(5), axis=0)))
    assert not steps.sources
    assert steps.scatter_pattern().own_variance == pytest.approx([2] * 4)


@pytest.mark.parametrize(("count", "tolerance"), [(30, 1e-9), (400, 0.1)])
def test_expected_squares(count, tolerance):
    window = (abs(np.subtract.outer(range(count), range(count))) <= 2) / 5
    design, sigma = np.vander(np.arange(count), 2), np.linspace(1, 2, count)
    weighted = design / sigma[:, None]
    left = (np.eye(count) - weighted @ np.linalg.pinv(weighted)) @ (window / sigma[:, None])
    covariance = left @ left.T
    mean, dof = expected_squares(readings(count).mapped(csr_array(window)), np.arange(count), sigma, design)
    assert mean == pytest.approx(np.trace(covariance))
    assert dof == pytest.approx(np.trace(covariance) ** 2 / np.sum(covariance**2), rel=tolerance)
