"""Simulated experiments with known truth: the intervals must cover it as often as they say."""

import numpy as np
import pytest
from scipy import stats

from helpers import analysed, table

RUNS = 400
ZERO, SCALE = 0.05, 0.01
METERS = "instruments:\n" + "".join(f"  {name}: {{zero: {ZERO}, scale: {SCALE:%}}}\n" for name in ("meter", "other"))


def meter(generator):
    """One instrument, whose offset and gain lie behind all its readings."""
    zero, gain = generator.normal(0, ZERO), generator.normal(1, SCALE)
    return lambda truth, scatter: generator.normal(truth, scatter) * gain + zero


def a_mean(generator):
    readings = meter(generator)(np.full(5, 5.0), 0.2)
    return f"measurements: {{found: {{readings: {readings.tolist()}, instrument: meter}}}}", 5


def a_formula(generator):
    read = meter(generator)
    a, b, c = read(np.full(6, 9.0), 0.1), read(np.full(4, 4.0), 0.1), meter(generator)(np.full(5, 6.0), 0.05)
    entries = (
        f"  {n}: {{readings: {r.tolist()}, instrument: {i}}}\n"
        for n, r, i in zip("abc", (a, b, c), ("meter", "meter", "other"), strict=True)
    )
    return f"measurements:\n{''.join(entries)}formulas: {{found: (a - b) / sqrt(c)}}", 5 / 6**0.5


def a_line(generator):
    x = np.arange(1.0, 8)
    columns = table(
        x={"values": meter(generator)(x, 0), "instrument": "other"},
        y={"values": meter(generator)(2 * x + 1, 0.15), "instrument": "meter"},
    )
    return columns + "fits: {f: {law: y = p * x + q, parameters: [p, q]}}\nformulas: {found: 3 * p - q}", 5


def a_line_with_errors_on_both_axes(generator):
    x = np.arange(1.0, 8)
    columns = table(
        x={"values": meter(generator)(x, 0.08), "instrument": "other", "uncertainty": 0.08},
        y={"values": meter(generator)(2 * x + 1, 0.1), "instrument": "meter", "uncertainty": 0.1},
    )
    return columns + "fits: {f: {law: y = p * x + found, parameters: [p, found]}}", 1


def a_decay(generator):
    t = np.linspace(0.5, 8, 8)
    columns = table(
        t={"values": meter(generator)(t, 0), "instrument": "other"},
        y={"values": meter(generator)(10 * np.exp(-t / 3), 0.1), "instrument": "meter"},
    )
    return columns + "fits: {f: {law: y = A * exp(-t / found), parameters: [A, found]}}", 3


def a_weighted_mean_of_a_few_readings(generator):
    read, lengths = meter(generator), [1, 2, 3, 4, 5]
    cells = [
        read(np.full(count, 3.0 * length), 0.5).tolist() for length, count in zip(lengths, (3, 2, 3, 4, 1), strict=True)
    ]
    return table(n=lengths, y={"values": cells, "instrument": "meter"}) + "formulas: {found: weighted_mean(y / n)}", 3


def a_weighted_mean_with_a_partly_shared_error(generator):
    a, b = meter(generator)(np.full(2, 8.0), np.array([0.02, 0.03]))
    entries = f"a: {{value: {a} ± 0.02, instrument: meter}}, b: {{value: {b} ± 0.03, instrument: meter}}"
    other = f"c: {generator.normal(8, 0.06)} ± 0.06"
    return f"measurements: {{{entries}, {other}}}\nformulas: {{found: 'weighted_mean(a, b, c)'}}", 8


EXPERIMENTS = [a_mean, a_formula, a_line, a_line_with_errors_on_both_axes, a_decay, a_weighted_mean_of_a_few_readings,
               a_weighted_mean_with_a_partly_shared_error]  # fmt: skip


@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_intervals_cover_the_truth(experiment):
    generator = np.random.default_rng(2026)
    covered = {68: 0, 95: 0}
    for _ in range(RUNS):
        text, truth = experiment(generator)
        asked = "\n".join(f"  at{level}: {{formula: found, level: {level}%}}" for level in covered)
        before, _, formulas = text.partition("formulas: ")
        found = analysed(f"{METERS}{before}\nformulas:\n  {formulas[1:-1]}\n{asked}").to_dict()["quantities"]
        for level in covered:
            result = found[f"at{level}"]
            covered[level] += abs(result["value"] - truth) <= result["interval"]["expanded"]
    for level, count in covered.items():
        low, high = stats.binom.interval(0.995, RUNS, level / 100)
        assert low <= count <= high, f"{count / RUNS:.1%} at {level}%"
