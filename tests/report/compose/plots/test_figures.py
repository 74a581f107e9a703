"""What the keys of a fit or a graph put on its figure. The readings are made up."""

import numpy as np
import pytest

import reportgen
from reportgen import ExperimentError
from reportgen.figures.draw import draw
from reportgen.report.compose.outline import compose

from documents import Composed, shown
from helpers import table

T = np.arange(8.0)
# Exactly N = 1000 exp(-t / 2 s), so that every form of the law has the same curve.
DECAY = table(t={"values": T, "unit": "s"}, N={"values": 1000 * np.exp(-T / 2), "uncertainty": "2%"})
LOG_FIT = "fits:\n  straight: {law: ln(N) = p * t + q, parameters: [p, q]%s}\n"


def figure(experiment, name):
    composed = Composed(experiment)
    found = next(one for one in composed.document.figures if one.anchor == f"fig-{name}")
    assert draw(found.picture, "svg")
    return found.picture, shown(found.caption), composed.warnings


def graph(keys, experiment=DECAY):
    return figure(f"{experiment}graphs:\n  g: {{{keys}}}\n", "g")


def legend(plot):
    return [entry.label.plain for entry in plot.legend]


def test_a_fit_of_the_logarithm_is_transformed_back_with_its_band():
    plot, caption, _ = graph("x: t, y: N, fits: [straight]", DECAY + LOG_FIT % "")
    (curve,), (points,) = plot.curves, plot.points
    assert curve.y == pytest.approx(1000 * np.exp(-curve.x / 2), rel=1e-6)
    assert points.y[0] == 1000
    u_of_logarithm = 0.02 * np.sqrt(1 / 8 + (curve.x - 3.5) ** 2 / 42)
    assert curve.band[1] == pytest.approx(curve.y * np.exp(u_of_logarithm), rel=1e-6)
    assert "transformed" in caption


@pytest.mark.parametrize(
    ("formulas", "law"),
    [
        ("formulas: {lnN: ln(N)}\n", "lnN = p * t + q"),
        ("constants: {N1: 500}\n", "log10(N / N1) = p * t + q"),
        ("constants: {t1: 1 s}\n", "ln(N^2) + t / t1 * 3 = p * t + q"),
        ("constants: {t1: 2 s}\n", "1 / N = p * exp(t / t1) + q"),
    ],
)
def test_other_forms_of_a_law_give_the_same_curve(formulas, law):
    fits = f"{formulas}fits:\n  f: {{law: {law}, parameters: [p, q]}}\n"
    plot = graph("x: t, y: N, fits: [f]", DECAY + fits)[0]
    assert len(plot.points) == 1
    assert plot.curves[0].y == pytest.approx(1000 * np.exp(-plot.curves[0].x / 2), rel=1e-5)


def test_of_two_roots_the_one_beside_the_data():
    data = table(L=[1, 4, 9, 16], T={"values": [-2, -4, -6, -8], "uncertainty": 0.1})
    curve = graph("x: L, y: T, fits: [f]", data + "fits: {f: {law: T^2 = p * L, parameters: [p]}}\n")[0].curves[0]
    assert curve.y[curve.x > 0] == pytest.approx(-2 * np.sqrt(curve.x[curve.x > 0]), rel=1e-6)


def test_a_direct_fit_on_an_axis_of_the_logarithm():
    fits = "fits: {f: {law: N = A * exp(-t / tau), parameters: [A, tau]}}\n"
    curve = graph("x: t, y: ln(N), fits: [f]", DECAY + fits)[0].curves[0]
    assert curve.y == pytest.approx(np.log(1000) - curve.x / 2, rel=1e-6)


def test_several_fits_have_their_own_names_and_styles():
    fits = LOG_FIT % "" + "  direct: {law: N = A * exp(-t / tau), parameters: [A, tau], label: the exponential}\n"
    plot = graph("fits: [straight, direct]", DECAY + fits)[0]
    assert sorted(legend(plot)) == ["straight", "the exponential"]
    assert len({curve.style for curve in plot.curves}) == 2
    assert [points.y[0] for points in plot.points] == [1000]


def test_limits_are_exact_and_hidden_points_are_owned_up_to():
    plot, caption, _ = graph("x: t, y: N, limits: {x: [500 ms, 4.3], y: [0, null]}")
    assert (plot.x.axis.low, plot.x.axis.high, plot.y.axis.low) == (0.5, 4.3, 0)
    assert 1000 * np.exp(-0.5) < plot.y.axis.high < 700
    assert "not shown" in caption


def test_lines_from_names_formulas_and_quantities():
    lines = "lines: {x: [t1, 2 * t1, 250 ms, {at: 9, label: end}], y: [mean(N)]}"
    plot = graph(f"x: t, y: N, {lines}", DECAY + "constants: {t1: 1500 ms}\n")[0]
    assert [rule.place for rule in plot.rules] == pytest.approx([1.5, 3, 0.25, 9, np.mean(1000 * np.exp(-T / 2))])
    assert plot.rules[3].label.plain == "end"
    assert plot.x.axis.high > 9


@pytest.mark.parametrize("law", ["N1 * exp(-t / t1)", "N = N1 * exp(-t / t1)", "ln(N) = ln(N1) - t / t1"])
def test_a_curve_with_nothing_to_fit(law):
    experiment = DECAY + "constants: {N1: 900, t1: 0.05 min}\n"
    plot = graph(f"x: t, y: N, curves: [{{law: {law}, label: model}}]", experiment)[0]
    assert plot.curves[0].y == pytest.approx(900 * np.exp(-plot.curves[0].x / 3), rel=1e-6)
    assert legend(plot) == ["model"]


def test_a_polar_fit_is_drawn_against_the_angle():
    angles = np.arange(0, 360, 30)
    data = table(phi={"values": angles, "unit": "deg"}, I={"values": 3 * np.cos(np.radians(angles)) ** 2 + 1})
    plot = figure(data + "fits: {f: {law: I = a * cos(phi)^2 + b, parameters: [a, b], axes: polar}}", "f")[0]
    assert (plot.turn, plot.y.axis.low, plot.residuals) == (pytest.approx(360), 0, [])
    assert plot.curves[0].y == pytest.approx(3 * np.cos(np.radians(plot.curves[0].x)) ** 2 + 1)


def test_band_residuals_width_and_caption():
    usual = figure(DECAY + LOG_FIT % "", "straight")[0]
    keys = ", band: 2, residuals: false, width: 60%, style: line, caption: Our *own* words"
    plot, caption, _ = figure(DECAY + LOG_FIT % keys, "straight")
    assert np.subtract(*plot.curves[0].band) == pytest.approx(2 * np.subtract(*usual.curves[0].band))
    assert (len(usual.residuals), plot.residuals, plot.width, plot.points[0].joined) == (1, [], 0.6, True)
    assert caption == "Our <em>own</> words."
    plot, caption, _ = figure(DECAY + LOG_FIT % ", band: 0", "straight")
    assert (plot.curves[0].band, "band" in caption) == (None, False)


def groups(count, keys=""):
    k, x = np.repeat(np.arange(1, count + 1), 3), np.tile([1, 2, 3], count)
    data = table(k=k, x=x, y={"values": k * x, "uncertainty": 0.1})
    return figure(data + f"fits: {{f: {{law: y = p * x, parameters: [p], by: k{keys}}}}}", "f")


def test_of_many_groups_a_few_are_drawn_and_all_of_those_named():
    plot, caption, _ = groups(21, ", caption: Lines")
    assert legend(plot) == [f"k = {k}" for k in (1, 5, 9, 13, 17, 21)]
    assert len(plot.points) == len(plot.curves) == len(plot.residuals) == 6
    assert caption == "Lines. Of the 21 groups, 6 are drawn."
    assert len(groups(8)[0].legend) == 8
    assert legend(groups(21, ", groups: [20, 3.0]")[0]) == ["k = 20", "k = 3"]


def test_a_symbol_that_an_axis_cannot_print_warns_at_its_line():
    data = table(t=[1, 2, 3], N={"values": [1, 2, 4], "symbol": r"'\boxed{N}'"})
    assert graph("x: t, y: ln(N)", data)[2] == [("figure-label", 5)]


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ("limits: {x: [0, 5]}, lines: {x: 6}", "outside-figure"),
        ("curves: [N + 1e6]", "outside-figure"),
        ("band: 2", "needs-a-fit"),
        ("residuals: true", "needs-a-fit"),
    ],
)
def test_what_is_asked_for_but_not_seen(keys, code):
    assert (code, 7) in [(notice.code, notice.location.line) for notice in Composed(
        f"{DECAY}graphs:\n  g: {{x: t, y: N, {keys}}}\n"
    ).analysis.warnings]  # fmt: skip


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("limits: {x: [3, 1]}", "below the second"),
        ("limits: {x: [0, 2 m]}", "cannot be converted"),
        ("limits: {x: [20, 30]}", "within `limits`"),
        ("limits: {y: [0, null]}, axes: {y: log}", "cannot reach zero"),
        ("lines: {x: [t]}", "is a column"),
        ("lines: {x: [t9]}", "not defined"),
        ("curves: [2 * t]", "but its axis is"),
        ("limits: [0, 5]", "which axis"),
        ("limits: {x: [0, auto]}", "null for an end"),
        ("curves: [{2 * N: twice}]", "needs its `law`"),
        ("axes: polar", "x is an angle"),
        ("axes: log", "name the logarithmic axes"),
        ("width: 8 cm", "share of the text"),
        ("groups: [a]", "no groups"),
        ("label: [a, b]", "label"),
    ],
)
@pytest.mark.parametrize("entry", ["graphs:\n  g: {x: t, y: N, %s}\n", LOG_FIT % ", %s"])
def test_faults_name_their_line(keys, words, entry):
    with pytest.raises(ExperimentError) as caught:
        Composed(DECAY + entry % keys)
    assert words in str(caught.value)
    assert caught.value.problems[0].location.line == 7


@pytest.mark.parametrize(
    ("pattern", "field", "names"),
    [("run_{f}.csv", "f: Hz, ", ["f = 1 Hz", "f = 2.50 Hz"]), ("run_*.csv", "", ["run_1.csv", "run_2.50.csv"])],
)
def test_each_file_of_many_traces_is_a_series(pattern, field, names, write):
    write("run_1.csv", "t,y\n0,1\n1,2\n2,1\n")
    write("run_2.50.csv", "t,y\n0,3\n1,4\n2,3\n")
    tables = f"tables:\n  runs: {{files: '{pattern}', columns: {{{field}t: s, y: m}}}}\n"
    analysis = reportgen.analyse(write("lab.yaml", tables + "graphs: {g: {x: t, y: y, style: line}}"))
    plot = compose(analysis).figures[0].picture
    assert legend(plot) == names
    assert [points.y.tolist() for points in plot.points] == [[1, 2, 1], [3, 4, 3]]


def test_a_width_has_one_figure_with_both_crossings():
    pulse = table(t=[0, 1, 2, 3, 4], y={"values": [0, 4, 8, 2, 0], "uncertainty": 0.1})
    report = Composed(pulse + "formulas:\n  w: crossing(y, t, 3, 2) - crossing(y, t, 3)\n")
    (plot,) = [block.picture for block in report.blocks if block.kind == "figure"]
    assert sorted(float(marks.x[0]) for marks in plot.marks) == pytest.approx([3 / 4, 2 + 5 / 6])
    assert [rule.place for rule in plot.rules if rule.axis == 1] == pytest.approx([3])
