"""A worse answer never earns more, a rule cannot be dodged, and a slip costs only its own rule."""

import math
import random
import re

import pytest

from helpers import table
from wire_class import FORMULA, LAW, RUBRIC, Wire, codes, marked, written

pytestmark = pytest.mark.usefixtures("write")

WIRE = Wire.measured(1)
RIGHT = WIRE.text()
RHO, U = WIRE.rho()


def lost(outcome):
    return {score.rule: score.most - score.points for score in outcome.scores if score.points != score.most}


@pytest.mark.parametrize(
    ("claim", "cost"),
    [
        (written(RHO, U, "nΩ m", digits=1), 0),
        (written(RHO, 5.3 * U, "nΩ m"), 1),
        (f"{RHO:.0f} nΩ m", 1),
        (written(RHO, 5.3 * U, "nΩ m", digits=4), 1),
        (written(1.02 * RHO, U, "nΩ m"), 2),
        (written(1.3 * RHO, 1.3 * U, "nΩ m"), 2),
        (written(RHO, U, "nΩ"), 2),
        (written(1.02 * RHO, 5.3 * U, "nΩ m"), 4),
        (written(1000 * RHO, 77 * U, "nΩ m"), 4),
        ("0 ± 0 nΩ m", 4),
        ("0 ± 0 Ω m", 4),
        ("0 ± 0 kg", 4),
        ("0 Ω m ± 3%", 4),
        ("(1 ± 1) µΩ m", 4),
        ("(0 ± 1) Ω m", 4),
        ("1e-6 Ω m", 4),
        (None, 4),
    ],
)
def test_what_a_claim_costs(claim, cost):
    assert marked(WIRE.text(rho=claim)).points == 10 - cost


def test_nothing_follows_from_no_answer():
    assert lost(marked(WIRE.text(d="0 ± 0 m", rho="0 ± 0 Ω m"))) == {"d.claim": 2, "rho.claim": 4}


def test_a_consequence_must_really_follow():
    d = 0.45, 0.0062
    assert lost(marked(WIRE.text(d=written(*d, "mm"), rho=written(*WIRE.rho(d), "nΩ m")))).keys() == {"d.claim"}
    assert lost(marked(WIRE.text(d=written(*d, "mm"), rho=written(1.7 * RHO, 4 * U, "nΩ m"))))["rho.claim"] == 4


def test_an_inflated_claim_widens_no_later_tolerance():
    d = WIRE.d[0], 0.4
    outcome = marked(WIRE.text(d=f"({d[0]:.4f} ± 0.4000) mm", rho=written(1.25 * RHO, WIRE.rho(d)[1], "nΩ m", 4)))
    assert lost(outcome)["rho.claim"] >= 2


DODGES = {
    "added uncertainty": lambda text: text.replace("instrument: screw}", "instrument: screw, uncertainty: 20%}"),
    "coarser instrument": lambda text: text.replace("resolution: 0.01 mm", "resolution: 0.2 mm"),
    "no formula": lambda text: text.replace(FORMULA, ""),
    "no law": lambda text: text.replace(LAW, ""),
    "range": lambda text: text.replace("unit: Ω}}}", "unit: Ω}}, range: [30, 80]}"),
    "lax comparison": lambda text: "conventions: {compatible_within: 1000}\n" + text,
    "no conclusions": lambda text: text.replace("conclusions:", "aim:"),
    "own pi": lambda text: "constants: {pi: 3.45}\n" + text,
    "extreme level": lambda text: "conventions: {level: 99.99999%}\n" + text,
    "range on a broken law": lambda text: DODGES["range"](text).replace("k * x + c", "k * x + c + oops"),
    "further claims": lambda text: text + "  k: 1 Ω/m\n",
}
STRICT = RUBRIC.replace("formula: 2}", "formula: 2, reference: 1200 nΩ m}").replace(
    "excluded: 1", "excluded: {at_most: 1, points: 7}"
)


@pytest.mark.parametrize("seed", range(12))
def test_a_worse_claim_or_a_dodge_never_raises_the_score(seed):
    """Each step moves the value or the uncertainty further off, takes something away, or dodges a rule."""
    generator, wire = random.Random(seed), Wire.measured(seed)
    name = generator.choice(["d", "rho"])
    (value, u), unit = (wire.d, "mm") if name == "d" else (wire.rho(), "nΩ m")
    off, factor, digits, sign = 0.0, 1.0, 2, generator.choice([1, -1])
    points = marked(wire.text(), STRICT).points
    for _ in range(9):
        step = generator.choice(["value", "value", "uncertainty", "digits", "unit"])
        off += (step == "value") * generator.uniform(0.6, 2)
        factor *= generator.uniform(1.8, 3) if step == "uncertainty" else 1
        digits, unit = 4 if step == "digits" else digits, "" if step == "unit" else unit
        text = wire.text(**{name: written(value + sign * off * u, factor * u, unit, digits)})
        points, before = marked(text, STRICT).points, points
        assert points <= before, text
        dodge = generator.choice(list(DODGES))
        assert marked(DODGES[dodge](text), STRICT).points <= points, (dodge, text)
    assert marked(wire.text(**{name: "0 ± 0 m"}), STRICT).points <= points


@pytest.mark.parametrize(
    "inflated",
    [
        RIGHT.replace("instrument: screw}", "instrument: screw, uncertainty: 0.05 mm}"),
        RIGHT.replace("instrument: screw}", "uncertainty: {half_width: 0.05 mm}}"),
        RIGHT.replace("  d: {readings", "  pad: 0 ± 0.05 mm\n  e: {readings").replace(
            "formulas:\n", "formulas:\n  d: e + pad\n"
        ),
    ],
)
def test_an_added_uncertainty_is_left_out(inflated):
    outcome = marked(inflated)
    assert "extra-uncertainty" in codes(outcome)
    assert outcome.results["d"].u < 1.3 * WIRE.d[1]


def test_a_finding_that_costs_nothing_is_no_failure():
    outcome = marked(DODGES["added uncertainty"](RIGHT))
    assert (codes(outcome), outcome.status, outcome.points) == (["extra-uncertainty"], "pass", 10)


@pytest.mark.parametrize(
    "rubric", [RUBRIC + "extra_uncertainty: true", RUBRIC.replace("claim: 2,", "claim: 2, extra_uncertainty: true,")]
)
def test_a_rubric_may_allow_it(rubric):
    outcome = marked(RIGHT.replace("instrument: screw}", "instrument: screw, uncertainty: 0.05 mm}"), rubric)
    assert "extra-uncertainty" not in codes(outcome)
    assert outcome.results["d"].u == pytest.approx((WIRE.d[1] ** 2 + 0.05**2) ** 0.5)


def test_more_uncertainty_than_allowed_does_not_reach_the_reference():
    rubric = "quantities: {g: {reference: {value: 9.8, points: 3}, uncertainty: 1%}}"
    assert codes(marked("measurements: {g: 9.0 ± 0.5}", rubric)) == ["uncertainty-too-large", "far-from-reference"]


def test_limits_on_a_parameter_do_not_reach_the_reference():
    held = RIGHT.replace("k: {unit: Ω/m}", "k: {unit: Ω/m, within: [9.99, 10.01]}")
    assert "far-from-reference" in codes(marked(held, "quantities: {k: {reference: {value: 10 Ω/m, within: 1%}}}"))


def test_the_rubrics_pi_is_not_the_students():
    outcome = marked(DODGES["own pi"](RIGHT))
    assert (lost(outcome), outcome.results["rho"].value) == ({"rho.formula": 2}, pytest.approx(RHO))
    assert codes(marked("constants: {pi: 3.14}\n" + RIGHT)) == []


def test_a_large_uncertainty_hides_no_wrong_formula():
    text = RIGHT.replace("x: {unit: cm}", "x: {unit: cm, instrument: odd}").replace("d^2 / 4", "d^2 / 3.5")
    assert "rho.formula" in lost(marked(text.replace("instruments:\n", "instruments:\n  odd: {scale: 90%}\n")))


def test_a_students_level_counts_unless_it_is_extreme():
    rubric = "formulas: {y: 2 * x}\nquantities: {y: {claim: 4}}"
    text = "measurements: {x: 10 ± 0.5}\nformulas: {y: {formula: 2 * x, level: %s}}\nclaimed: {y: 20.0 ± %s}"
    assert codes(marked(text % ("95%", "2.0"), rubric)) == []
    assert codes(marked(text % ("99.9999%", "4.9"), rubric)) == ["wrong-uncertainty"]


def test_a_students_conventions_do_not_meet_a_limit_on_the_uncertainty():
    """The readings' scatter gives 0.18%, and with the resolution 0.34%."""
    rubric = "instruments: {rule: {resolution: 1 mm}}\nquantities: {l: {instrument: rule, uncertainty: 0.3%}}"
    text = "conventions: {resolution: scatter}\nmeasurements: {l: {readings: [100, 100, 100, 100, 100, 101], unit: mm}}"
    assert codes(marked(text, rubric)) == ["uncertainty-too-large"]


def test_a_fits_method_is_the_students_unless_the_rubric_names_one():
    weighted = RIGHT.replace("R: {unit: Ω}", "R: {unit: Ω, uncertainty: 10%}")
    plain = weighted.replace("unit: Ω}}}", "unit: Ω}}, uncertainties: residuals}")
    assert codes(marked(plain)) == []
    outcome = marked(plain, RUBRIC.replace("unit: Ω}}}", "unit: Ω}}, uncertainties: stated}"))
    assert lost(outcome).keys() == {"rho.claim"}
    assert "other-weights" in outcome.findings[-1].causes


def test_a_file_without_readings_earns_nothing_for_keeping_them():
    assert marked("title: Not begun").points == 0


def test_implied_digits_of_the_students_own_must_be_right():
    implied = "conventions: {notation: implied}\n"
    assert lost(marked(implied + WIRE.text(rho=f"{RHO:.3f} nΩ m"))) == {"rho.claim": 1}
    assert lost(marked(implied + WIRE.text(rho=f"{RHO / 1000:.2f} µΩ m"))) == {}


@pytest.mark.parametrize(
    ("cut", "count"),
    [("range: [20, 100]", 1), ("range: [30, 80]", 4), ("range: [20, 100], exclude: {rows: [1, 4], reason: odd}", 2)],
)
def test_rows_cut_by_range_are_excluded(cut, count):
    text = RIGHT.replace("unit: Ω}}}", f"unit: Ω}}}}, {cut}}}")
    (finding,) = [f for f in marked(text, RUBRIC.replace("excluded: 1", "excluded: 0")).findings if "excl" in f.code]
    assert f"you exclude {count}." in finding.message


def test_a_spare_fit_does_not_bring_cut_rows_back():
    text = DODGES["range"](RIGHT).replace("fits:\n", "fits:\n  all: {law: R = a * x + b, parameters: [a, b]}\n")
    assert "too-many-excluded" in codes(marked(text))


@pytest.mark.parametrize(
    "text",
    [
        DODGES["range on a broken law"](RIGHT),
        RIGHT.replace("unit: Ω}}}", "unit: Ω}}, x: 2 * x, range: [60, 160]}"),
        DODGES["range"](RIGHT)
        .replace("fits:\n", "fits:\n  all: {law: R = a * x + b, parameters: [a, b]}\n")
        .replace("k * pi", "(k + 0 * a) * pi"),
    ],
)
def test_a_range_cuts_the_same_rows_however_it_is_dressed(text):
    outcome = marked(text)
    assert any("you exclude 4." in finding.message for finding in outcome.findings)
    kept = Wire(WIRE.diameters, WIRE.resistances[2:7], WIRE.lengths[2:7])
    assert outcome.results["rho"].value == pytest.approx(kept.rho()[0])


def test_the_rubrics_own_range_and_two_halves_exclude_nothing():
    assert "too-many-excluded" not in codes(marked(DODGES["range"](RIGHT), DODGES["range"](RUBRIC)))
    halves = "fits:\n" + "".join(
        f"  f{i}: {{law: R = a{i} * x + b{i}, parameters: [a{i}, b{i}], range: {part}}}\n"
        for i, part in enumerate(["[0, 50]", "[50, 100]"])
    )
    assert codes(marked(RIGHT[RIGHT.index("tables") : RIGHT.index("fits")] + halves, "excluded: 0")) == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (RIGHT.replace(FORMULA, ""), "missing-formula"),
        (RIGHT.replace(LAW, ""), "missing-formula"),
        (RIGHT.replace(FORMULA, f"constants: {{rho: {RHO} nΩ m}}\n"), "missing-formula"),
        (RIGHT.replace(FORMULA, f"constants: {{it: {RHO} nΩ m}}\nformulas: {{rho: it}}\n"), "wrong-formula"),
        (RIGHT.replace(LAW, f"constants: {{k: {WIRE.k[0]} Ω/m}}\n"), "missing-formula"),
        (RIGHT.replace("d^2 / 4", "d^2"), "wrong-formula"),
        (RIGHT.replace("d^2 / 4", "d / 4"), "wrong-formula"),
        (RIGHT.replace(" + c", "").replace(", c: {unit: Ω}", ""), "wrong-formula"),
    ],
)
def test_a_missing_or_wrong_formula_or_law_loses_its_points(text, code):
    outcome = marked(text)
    assert (codes(outcome)[0], lost(outcome)) == (code, {"rho.formula": 2})


def test_two_wrong_definitions_both_cost_and_one_costs_once():
    rubric = RUBRIC.replace("excluded", "  k: {formula: 1}\nexcluded")
    no_intercept = RIGHT.replace(" + c", "").replace(", c: {unit: Ω}", "")
    assert lost(marked(no_intercept, rubric)) == {"k.formula": 1}
    assert lost(marked(no_intercept.replace("d^2 / 4", "d^2"), rubric)) == {"k.formula": 1, "rho.formula": 2}


def test_another_route_to_the_same_result_is_right():
    text = RIGHT.replace(LAW, "fits:\n  mine: {law: R = a * x + b, parameters: [a, b]}\n").replace(
        FORMULA, "formulas: {A: pi * (d / 2)^2, rho: A * a}\n"
    )
    assert codes(marked(text)) == []


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (RIGHT.replace("conclusions:", "conclusion:"), {"sections": 1}),
        (RIGHT.replace("text:\n  conclusions:", "conclusions:"), {"sections": 1}),
        (RIGHT.replace("It is {{ rho }}.", "'It is {{ rho }}."), {"sections": 1}),
        (RIGHT.replace("text:\n", 'text:\n  aim: "\\q\n'), {}),
        (RIGHT.replace("{{ rho }}", "{{ roh }}"), {}),
        (RIGHT.replace("{{ rho }}", "![Our bench](bench.jpg)"), {}),
        (RIGHT + "report: report.md\n", {}),
        (RIGHT + "results: [roh]\n", {}),
        (RIGHT + "result: [rho]\n", {}),
        (RIGHT + "graphs: {look: {x: x, y: Q}}\n", {}),
        (RIGHT + "graphs: {look: {x: x, why: R}}\n", {}),
        (RIGHT.replace("unit: nΩ m}", "unit: nΩ m, descripton: resistivity}"), {}),
        (RIGHT.replace("unit: nΩ m}", "unit: nΩ m, expected: 3 kg}"), {}),
        (RIGHT.replace("{resolution", "{descripton: a screw gauge, resolution"), {}),
        ("group: 7\npartners: [Student A, Student B]\n" + RIGHT, {}),
        (RIGHT.replace("claimed:", "claims:"), {}),
        (RIGHT + "  rho: 1 Ω m\n", {}),
        (RIGHT.replace("formulas:\n", "formulas:\n  off: rho / rho_book - 1\n"), {}),
        (WIRE.text(d="[0.4, 0.01]"), {"d.claim": 2}),
        (WIRE.text(d="{value: 0.4, u: 0.01}"), {"d.claim": 2}),
        (WIRE.text(d="'0.4 mm"), {"d.claim": 2}),
    ],
)
def test_a_slip_outside_the_calculation_costs_only_its_own_rule(text, cost):
    outcome = marked(text)
    assert (lost(outcome), outcome.status, "slip" in codes(outcome)) == (cost, "fail" if cost else "pass", True)


@pytest.mark.parametrize(
    "text",
    [
        RIGHT.replace("unit: mm", "unti: mm"),
        RIGHT.replace("measurements", "measurments"),
        "title: x\nconclusion: y",
        RIGHT.replace("fits:", "range: [20, 100]\nfits:"),
        "conventions: course.yaml\n" + RIGHT,
    ],
)
def test_a_fault_inside_the_calculation_is_left_to_the_instructor(text):
    outcome = marked(text)
    assert (outcome.status, outcome.points, outcome.needs_review) == ("error", 0, True)


@pytest.mark.parametrize(("ours", "theirs"), [("d", "D"), ("d", "diameter"), ("rho", "ρ"), ("rho", "ϱ")])
def test_other_names(ours, theirs):
    outcome = marked(re.sub(rf"\b{ours}\b", theirs, RIGHT))
    assert (codes(outcome), list(outcome.results)[:2], list(outcome.rules)[:2]) == (
        [],
        ["d", "rho"],
        ["d.claim", "rho.claim"],
    )


def test_the_courses_conventions_need_not_be_handed_in():
    outcome = marked("conventions: course.yaml\n" + RIGHT, RUBRIC + "conventions: {digits: 2}")
    assert (codes(outcome), outcome.points) == (["slip"], 10)


def test_fits_tables_and_a_last_parameter_may_have_other_names():
    rubric = RUBRIC.replace("k * pi", "ohm.k * pi").replace("k * x", "k * wire.x")
    rubric = rubric.replace("excluded", "  c: {formula: 1}\n  k: {claim: 1}\nexcluded")
    text = re.sub(r"\bc\b", "R0", RIGHT).replace("ohm:", "mine:").replace("wire:", "data:")
    outcome = marked(text + f"  mine.k: {written(*WIRE.k, 'Ω/m')}\n", rubric)
    assert (codes(outcome), outcome.points) == ([], 12)


@pytest.mark.parametrize(("ours", "theirs", "said"), [("x", "length", "'x'"), ("rho", "sigma", "sigma")])
def test_points_lost_to_a_name_wait_for_the_instructor(ours, theirs, said):
    text = re.sub(rf"\b{ours}\b", theirs, RIGHT)
    outcome = marked(text)
    (finding,) = [finding for finding in outcome.findings if finding.code == "other-names"]
    assert outcome.needs_review and said in finding.message and "unknown-quantity" not in codes(outcome)
    assert not marked(RIGHT.replace(FORMULA, "")).needs_review


@pytest.mark.parametrize("form", ["rho = {} ± {} nΩ m", "≈ ({} ± {}) nΩ m.", "{} ± {} [nΩ m]", r"${} \pm {}$ nΩ m"])
def test_a_claim_may_be_written_as_in_a_sentence(form):
    assert codes(marked(WIRE.text(rho=form.format(round(RHO), round(U))))) == []


def test_a_claim_may_use_another_spelling_than_its_formula():
    assert codes(marked(WIRE.text(rho=None, d=None, ρ=written(RHO, U, "nΩ m"), D=written(*WIRE.d, "mm")))) == []
    assert codes(marked(RIGHT, RUBRIC.replace("rho", "ρ"))) == []


@pytest.mark.parametrize(
    ("report", "is_written"),
    [
        ("# Conclusions\nIt conducts.", True),
        ("## 5. Discussion and conclusion\nIt conducts.", True),
        ("# What we learnt {#sec-conclusions}\nIt conducts.", True),
        ("# Conclusioni\n## Il filo\nConduce.", True),
        ("Conclusions\n===\nIt conducts.", True),
        ("# Conclusions\n\n# Appendix\nMore.", False),
        ("# Conclusions\n<!-- write here -->\n{{ section conclusions }}", False),
        ("# Theory\n```\n# Conclusions\nx\n```", False),
    ],
)
def test_a_section_may_be_a_heading(write, report, is_written):
    write("report.md", report)
    text = RIGHT[RIGHT.index("instruments") :] + "report: report.md\n"
    assert ("missing-section" not in codes(marked(text))) == is_written


def test_a_rubric_may_require_a_heading_of_its_own():
    rubric = "sections: [Error analysis]"
    assert codes(marked(RIGHT + "report: |\n  # Error analysis\n  Mostly d.\n", rubric)) == []
    assert codes(marked(RIGHT, rubric)) == ["missing-section"]


TRACE = table(t=range(41), y=[round(math.cos(math.pi * t / 4), 3) for t in range(41)])
PEAKS = "  crests: {peaks: {of: y, x: t, range: [4, 28]}, columns: {at: {from: position}}}\n"


@pytest.mark.parametrize(
    ("text", "ours", "count"),
    [
        ("formulas: {A: {formula: '2 * integral(y, t)', range: [0, 30]}}", "", 10),
        ("formulas: {A: {formula: 'integral(y, t)', range: [0, 30]}}", "range: [0, 30]", 0),
        ("formulas: {A: {formula: 'integral(y, t)', range: [0, 30]}}", "range: null", 10),
        ("formulas: {A: 'integral(y, t)', aside: {formula: 'integral(y, t)', range: [0, 30]}}", "", 0),
        (PEAKS + "formulas: {A: mean(at)}", "", 1),
    ],
)
def test_a_range_on_a_formula_or_on_peaks_cuts_too(text, ours, count):
    formula = f"formulas: {{A: {{formula: 'integral(y, t)', {ours}}}}}" if ours else ""
    outcome = marked(TRACE + text, "excluded: 0\nquantities: {A: {}}\n" + formula.replace(", range: null", ""))
    said = [finding.message for finding in outcome.findings if finding.code == "too-many-excluded"]
    assert [int(re.search(r"exclude (\d+)", message)[1]) for message in said] == [count] * bool(count)
