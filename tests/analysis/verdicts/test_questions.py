"""Priors, probabilities, targets and stated covariances, against SciPy and arithmetic."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen.cli.terminal import summary
from reportgen.report.compose.outline import compose
from reportgen.report.document import Paragraph

from helpers import analysed, codes, pair, refusal, results, table

SAMPLE = "mean: 20.0, sd: 2.0, n: 16, unit: g"
INSTRUMENTS = "instruments: {known: {repeatability: 2 g}, coarse: {resolution: 1 g}, twice: {correction: {factor: 2}}}"


def experiment(entry, more=""):
    return f"{INSTRUMENTS}\nconstants: {{limit: 21.0 ± 1.2 g, top: 21 g}}\nmeasurements:\n  x: {{{entry}}}\n{more}"


def found(entry, more="", name="x"):
    return results(experiment(entry, more))["quantities"][name]


@pytest.mark.parametrize("priors", ["[1, 2, 5]", "[12.5%, 25%, 62.5%]", "[1/8, 1/4, 5/8]"])
def test_priors(priors):
    weights = np.array([1, 2, 5]) * stats.norm.pdf([1, 2, 3], 1.8, 0.5)
    posterior = found(f"value: 1.8 ± 0.5, hypotheses: [1, 2, 3], priors: {priors}")["hypotheses"]
    assert posterior == approx(weights / weights.sum())


def test_priors_of_counts():
    weights = np.array([0, 3, 1]) * stats.poisson.pmf(7, [2, 4, 10])
    assert found("counts: [3, 4], hypotheses: [1, 2, 5], priors: [0, 3, 1]")["hypotheses"] == approx(
        weights / weights.sum()
    )


@pytest.mark.parametrize(
    ("entry", "question", "chance"),
    [
        ("value: 20.0 ± 0.5 g", "above: 0.0207 kg", stats.norm.sf(1.4)),
        ("value: 20.0 ± 0.5 g", "above: 25", stats.norm.sf(10)),
        ("value: 20.0 ± 0.5 g", "above: limit", stats.norm.sf(1 / 1.3)),
        ("value: 20.0 ± 0.5 g", "below: 21.0 ± 1.2 g", stats.norm.cdf(1 / 1.3)),
        ("value: 20.0 ± 0.5 g", "between: [19, top]", 1 - 2 * stats.norm.sf(2)),
        ("value: 20.0 ± 0.5 °C", "below: 293.65 K", stats.norm.cdf(1)),
        (SAMPLE, "between: [19, 20.25]", stats.t.cdf(0.5, 15) - stats.t.cdf(-2, 15)),
        (SAMPLE, "above: 23, next_reading: true", stats.t.sf(3 / (2 * math.sqrt(17 / 16)), 15)),
        (f"{SAMPLE}, instrument: twice", "above: 46, next_reading: true", stats.t.sf(1.5 / math.sqrt(17 / 16), 15)),
        ("value: 20 g, instrument: known", "above: 23, next_reading: true", stats.norm.sf(3 / math.sqrt(8))),
        ("counts: 3", "above: 5", stats.gamma.sf(5, 4)),
        ("counts: [0, 1, 0]", "between: [-1, 0.5]", stats.gamma.cdf(0.5, 2, scale=1 / 3)),
        ("counts: [4, 6]", "above: 7, next_reading: true", stats.nbinom.sf(7, 11, 2 / 3)),
        ("counts: [4, 6]", "below: 3, next_reading: true", stats.nbinom.cdf(2, 11, 2 / 3)),
        ("counts: [4, 6]", "between: [3, 7], next_reading: true", stats.nbinom.pmf(range(3, 8), 11, 2 / 3).sum()),
        ("successes: 19, trials: 20, unit: '%'", "above: 90", stats.beta.sf(0.9, 20, 2)),
    ],
)
def test_probability(entry, question, chance):
    assert found(f"{entry}, probability: {{{question}}}")["probability"] == approx(chance, rel=1e-9, abs=0)


def test_the_next_row_of_a_column():
    values = [9.0, 10.5, 10.0, 11.0, 9.5]
    text = table(h=values) + "formulas: {m: {formula: mean(h), probability: {below: 9, next_reading: true}}}"
    assert found(SAMPLE, text, "m")["probability"] == approx(stats.t.cdf(-1 / np.std(values, ddof=1) / 1.2**0.5, 4))


@pytest.mark.parametrize(
    ("entry", "conventions", "readings"),
    [
        (f"{SAMPLE}, target: 1%", "", 100),
        (f"{SAMPLE}, target: 1000 mg", "", 4),
        (f"{SAMPLE}, target: 0.5, uncertainty: 0.4", "", 45),
        (f"{SAMPLE}, target: 0.4, uncertainty: 0.4", "", None),
        (f"{SAMPLE}, target: 0.3, instrument: coarse", "", 600),
        (f"{SAMPLE}, target: 0.2, instrument: coarse", "resolution: per-reading", 103),
        (f"{SAMPLE}, target: 0.2, instrument: coarse", "resolution: larger", None),
        (f"{SAMPLE}, target: 0.2, instrument: coarse", "resolution: scatter", 100),
        ("value: 20 g, instrument: known, target: 0.5 g", "", 16),
        ("value: 20 g, instrument: coarse, target: 0.1 g", "", None),
        ("value: 20 g, instrument: coarse, target: 0.5 g", "", 1),
        ("counts: [90, 110], target: 1%", "", 100),
        ("successes: 20, trials: 100, unit: '%', target: 1%", "", 1600),
        ("readings: [19, 21], unit: g, target: 0.5 g", "propagation: maximum", None),
    ],
)
def test_readings_for_a_target(entry, conventions, readings):
    assert found(entry, f"conventions: {{{conventions}}}")["plan"]["readings"] == readings


@pytest.mark.parametrize(("target", "factor"), [("2.5 g", 1 / (2.5**2 - 2.4**2)), ("2.4 g", None), ("1%", None)])
def test_factor_for_a_formula(target, factor):
    formula = f"formulas: {{y: {{formula: 2 * (x + limit), target: {target}}}}}"
    assert found(SAMPLE, formula, "y")["plan"]["factor"] == approx(factor)


@pytest.mark.parametrize("stated", ["covariance: -1.2 mm^2", "covariance: -0.12", "coefficient: -20%"])
def test_a_correlation_in_any_form(stated):
    text = f"measurements: {{a: 3.0 ± 0.2 cm, b: 40 ± 3 mm}}\ncorrelations: [{{between: [a, b], {stated}}}]"
    assert pair(results(text + "\nformulas: {s: {formula: a + b, unit: mm}}"), "s") == approx((70, math.sqrt(10.6)))


@pytest.mark.parametrize(
    ("entry", "more", "words"),
    [
        (f"{SAMPLE}, priors: [1, 2]", "", "only with `hypotheses`"),
        (f"{SAMPLE}, hypotheses: [1, 2], priors: [1, 2, 3]", "", "2 hypotheses, but 3"),
        (f"{SAMPLE}, hypotheses: [1, 2], priors: [0, 0]", "", "not all zero"),
        (f"{SAMPLE}, probability: 95%", "", "needs a range"),
        (f"{SAMPLE}, probability: {{above: 1, below: 2}}", "", "inside a range, or outside"),
        (f"{SAMPLE}, probability: {{between: [2, 1]}}", "", "wrong way round"),
        (f"{SAMPLE}, probability: {{between: [2, limit]}}", "", "must be exact"),
        (f"{SAMPLE}, probability: {{above: 2 s}}", "", "cannot be converted"),
        (f"{SAMPLE}, probability: {{above: nothing}}", "", "not defined"),
        ("value: 1 ± 0.1, probability: {above: 1, next_reading: true}", "", "scatter of one reading"),
        (f"{SAMPLE}, target: 0", "", "above zero"),
        (f"{SAMPLE}, target: 1 s", "", "cannot be converted"),
        ("value: 0 ± 1, target: 1%", "", "no relative"),
        (SAMPLE, table(h=[1, 2]) + "formulas: {y: {formula: h, target: 1%}}", "need one value"),
        (SAMPLE, "correlations: [{between: [x, limit], covariance: 0.7}]", "cannot exceed 0.6 g²"),
        (SAMPLE, "correlations: [{between: [x, limit], covariance: 0.1 g}]", "cannot be converted"),
        (SAMPLE, "correlations: [{between: [x, limit], coefficient: 65}]", "needs its % sign"),
    ],
)
def test_refusals(entry, more, words):
    (problem,) = refusal(experiment(entry, more)).problems
    assert words in f"{problem.message} {problem.fix}" and problem.location.line


def test_a_worst_case_has_no_probability():
    text = experiment(f"{SAMPLE}, probability: {{above: 21}}", "conventions: {propagation: maximum}")
    assert codes(results(text)) == ["level-ignored"]


def words_of(analysis):
    blocks = [block for section in compose(analysis).sections for block in section.blocks]
    texts = ["".join(map(str, block.text)) for block in blocks if isinstance(block, Paragraph)]
    return " ".join(texts).replace(",", ".")


@pytest.mark.parametrize("language", ["en", "it", "de"])
def test_the_answers_stand_in_the_report_and_the_terminal(language):
    entry = f"{SAMPLE}, hypotheses: [20, 21], priors: [3, 1], probability: {{above: 21 g}}, target: 0.4%"
    analysis = analysed(experiment(entry, f"language: {language}"))
    assert all(number in words_of(analysis) for number in ("75 %", "96 %", "3.2 %", "625"))
    assert all(words in summary(analysis) for words in ("of 20: 0.957", "above 21 g: 0.032", "625 readings"))


@pytest.mark.parametrize(("divisor", "settled"), [("10 ± 1", True), ("2 ± 1", False)])
def test_a_standard_deviation_that_does_not_settle_is_left_out(divisor, settled):
    analysis = analysed(f"measurements: {{a: {divisor}}}\nformulas: {{y: {{formula: 1 / a, monte_carlo: 100000}}}}")
    assert analysis.to_dict()["quantities"]["y"]["monte_carlo"]["settled"] == settled
    assert ("standard deviation" in words_of(analysis)) == settled
