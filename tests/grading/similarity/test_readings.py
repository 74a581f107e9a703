"""Pairs with the same readings, in made-up classes."""

import numpy as np
import pytest

from reportgen.experiment.load import load
from reportgen.grading.similarity.readings import fingerprint, similar_pairs

from helpers import MemoryFolder, table

LENGTHS = np.array([30.0, 45, 70, 100, 120])


def pairs(texts):
    return similar_pairs([fingerprint(load(MemoryFolder({"lab.yaml": text}), "lab.yaml").experiment) for text in texts])


def pendulums(size):
    """All use the same lengths, and a stopwatch's two decimals, so many readings coincide by chance."""
    return np.random.default_rng(size).normal(2.007 * np.sqrt(LENGTHS)[:, None], 0.08, (size, 5, 3)).round(2)


def submission(times, lengths=LENGTHS, unit="s"):
    return table(L=lengths, t={"values": times.tolist(), "unit": unit})


@pytest.mark.parametrize("size", [2, 5, 30, 300])
def test_an_honest_class_has_no_pairs(size):
    assert pairs(map(submission, pendulums(size))) == []


@pytest.mark.parametrize("size", [2, 30, 300])
@pytest.mark.parametrize(
    "copied",
    [
        submission,
        lambda times: submission(times[::-1, ::-1], LENGTHS[::-1]),
        lambda times: submission((times * 1000).round(), unit="ms"),
        lambda times: submission((times + 0.03 * np.eye(5, 3) * [1, 1, 0]).round(2)),
    ],
)
def test_a_copy_is_found(size, copied):
    times = pendulums(size)
    assert pairs([*map(submission, times), copied(times[1])]) == [(1, size)]


def test_data_that_the_whole_class_was_given_are_no_evidence():
    assert pairs([submission(pendulums(1)[0])] * 12) == []


def test_counts_and_long_series():
    generator = np.random.default_rng(0)
    series = generator.poisson(5, (20, 400))
    edited = series[3].copy()
    edited[::60] += 1
    texts = [f"measurements: {{n: {{counts: {counts.tolist()}}}}}" for counts in (*series, edited, series[7][::-1])]
    assert pairs(texts) == [(3, 20), (7, 21)]


def readings(series):
    return [f"measurements: {{t: {values.tolist()}}}" for values in series]


@pytest.mark.parametrize("seed", range(5))
def test_coarse_readings_coincide_by_chance(seed):
    assert pairs(readings(np.random.default_rng(seed).normal(14.2, 0.15, (100, 10)).round(1))) == []


def test_few_readings_in_the_same_order_are_a_copy():
    series = np.random.default_rng(0).normal(13.4, 0.8, (40, 6)).round(1)
    assert pairs(readings([*series, series[0]])) == [(0, 40)]
