"""What a table holds, and to how many digits. The readings are made up."""

import numpy as np
import pytest

from reportgen.report.compose.tables.decimals import rounded_uncertainties, rounded_values
from reportgen.report.widths import LINE, NARROW_GAP, width

from documents import TROLLEY, Composed, shown, written
from helpers import PENDULUM, table

STONES = """\
tables:
  stones:
    columns:
      stone: {text: true, values: [flint, chalk, slate]}
      m: {unit: g, values: [26.0, 44.10, 84.3], uncertainty: 0.2}
      V: {unit: cm^3, values: [10.0, 20.0, 30.0], uncertainty: 0.5}
formulas:
  rho: {formula: m / V, unit: g/cm^3}
"""


def tables(composed):
    return {block.anchor: block for block in composed.blocks if block.kind == "table"}


def cells(found):
    return {shown(column.head).strip("⟦⟧"): [shown(cell) for cell in column.cells] for column in found.columns}


def texts(numbers):
    return [None if number is None else f"{number:f}" for number in numbers]


@pytest.mark.parametrize(
    ("rule", "u", "values", "uncertainties"),
    [
        ("2", [0.094, 0.12, 0.31], ["1.23", "12.35", "0.00"], ["0.09", "0.12", "0.31"]),
        ("2", [0.014, 0.12, 0.15], ["1.235", "12.346", "0.000"], ["0.014", "0.120", "0.150"]),
        ("1", [0.17, 0.49, 1.1], ["1.2", "12.3", "0.0"], ["0.2", "0.5", "1.1"]),
        ("din", [0.31, 0.42, 0.5], ["1.2", "12.3", "0.0"], ["0.4", "0.5", "0.5"]),
        ("2", [0.0012, 1.2, 0.012], ["1.2346", "12.3", "0.000"], ["0.0012", "1.2", "0.012"]),
        ("2", [0.12, 0.15, 1e-18], ["1.23", "12.35", "0.00"], ["0.12", "0.15", "0.00"]),
    ],
)
def test_decimals_follow_the_uncertainties(rule, u, values, uncertainties):
    assert texts(rounded_values(np.array([1.23456, 12.3456, 0]), np.array(u), rule)) == values
    assert texts(rounded_uncertainties(np.array(u), rule)) == uncertainties


@pytest.mark.parametrize(
    ("values", "printed"),
    [
        ([0, 22 / 15, 0.77 / 9, np.nan], ["0.00000", "1.46667", "0.08556", None]),
        ([1, 0.25, np.sin(np.pi)], ["1.00", "0.25", "0.00"]),
        ([100, 2000], ["100", "2000"]),
        ([1e5 / 3, 1 / 300], ["33333.3", "0.00333"]),
    ],
)
def test_decimals_of_exact_values(values, printed):
    assert texts(rounded_values(np.array(values, dtype=float), np.zeros(len(values)), "2")) == printed


def test_derived_columns_stand_beside_their_readings_and_labels():
    (found,) = tables(Composed(STONES + "conventions: {digits: 1}")).values()
    # u(ρ) = √(0.2² + (0.5 ρ)²) / V
    assert cells(found) == {
        "stone": ["flint", "chalk", "slate"],
        "m": ["26.0", "44.10", "84.3"],
        "V": ["10.0", "20.0", "30.0"],
        r"\rho": ["2.60", "2.21", "2.81"],
        r"u(\rho)": ["0.13", "0.06", "0.05"],
    }
    assert r"u(V) = 0.5\,\mathrm{cm^{3}}" in shown(found.caption)


def test_only_the_columns_that_are_named():
    found = tables(written("{{ table stones: rho, m }}", STONES))["tbl-stones"]
    assert list(cells(found)) == [r"\rho", r"u(\rho)", "m"]


def test_a_column_that_never_changes_moves_to_the_caption():
    found = tables(Composed(table(x=[1, 2, 3], U={"values": ["5.0"] * 3, "unit": "V"})))["tbl-data"]
    assert list(cells(found)) == ["No.", "x"]
    assert r"U = 5.0\,\mathrm{V}" in shown(found.caption)


def test_a_pooled_uncertainty_stands_beside_the_rows_own():
    found = tables(Composed(PENDULUM))["tbl-runs"]
    readings = np.array([[12.71, 12.62, 12.77], [15.49, 15.61, 15.55], [17.99, 17.88, 17.97], [20.02, 20.13, 20.05]])
    variances = np.vstack([readings, [21.93, 22.04, 21.99]]).var(axis=1, ddof=1)
    own, pooled = (
        2 * 1.27 * np.sqrt(variance / 3 + 0.01**2 / 12) / 10 for variance in (variances[0], variances.mean())
    )
    assert float(cells(found)["u(T^{2})"][0]) == pytest.approx(own, abs=5e-4)
    assert float(cells(found)[r"u_{\mathrm{fit}}(T^{2})"][0]) == pytest.approx(pooled, abs=5e-4)
    assert "pooled" in shown(found.notes)
    assert "T^{2}" not in cells(tables(Composed(PENDULUM + "omit: [points]"))["tbl-runs"])


def test_what_a_formula_and_a_law_both_compute_is_shown_once():
    found = tables(Composed(PENDULUM.replace("  g: {", "  square: T^2\n  g: {")))
    assert {"T^{2}", r"\mathit{square}"} & cells(found["tbl-runs"]).keys() == {r"\mathit{square}"}


def test_rows_that_a_fit_leaves_out_are_marked_with_the_reason():
    found = tables(Composed(TROLLEY.replace("[v, x0]", "[v, x0], exclude: [{rows: [2], reason: it was bumped}]")))
    assert cells(found["tbl-run"])["No."] == ["1", "2‡", "3", "4"]
    assert "it was bumped" in shown(found["tbl-run"].notes)


def test_a_wide_table_is_continued_with_its_labels():
    formulas = "".join(f"  q{index}: rho / {index + 3}\n" for index in range(12))
    found = list(tables(Composed(STONES + formulas)).values())
    assert len(found) > 1
    assert all(cells(one)["stone"][0] == "flint" and width(one.columns, gap=NARROW_GAP) <= LINE for one in found)


def test_groups_with_their_parameters_and_what_is_made_of_them():
    data = table(k=["0.50"] * 3 + ["2.00"] * 3, x=[1, 2, 2] * 2, y={"values": [2, 4, 4, 5, 10, 10], "uncertainty": 0.3})
    experiment = data + "fits: {f: {law: y = p * x, parameters: [p], by: k}}\nformulas: {w: 10 * p}"
    found = cells(tables(written("{{ table f }}", experiment))["tbl-f"])
    assert (found["k"], found["p"], found["N"], found["w"]) == (
        ["0.50", "2.00"],
        ["2.00", "5.00"],
        ["3"] * 2,
        ["20.0", "50.0"],
    )


def test_an_expanded_uncertainty_states_its_level_and_factor():
    found = tables(Composed(STONES.replace("g/cm^3}", "g/cm^3, level: 95%}")))["tbl-stones"]
    assert float(cells(found)[r"U(\rho)"][0]) == pytest.approx(1.96 * np.hypot(0.2, 1.3) / 10, abs=0.006)
    assert "95 %, ⟦k = 1.96⟧" in shown(found.notes)


def test_one_or_two_values_and_one_source_make_sentences():
    composed = Composed("""
        instruments: {ruler: {resolution: 1 mm}}
        measurements: {a: {value: 12.0 cm, instrument: ruler, description: side}}
        formulas: {A: a^2}
    """)
    assert tables(composed) == {}
    assert "Side: ⟦a⟧ = 12.0 cm, measured with ruler." in composed.lines
    assert any("so ⟦u⟧ = 0.29 mm" in line for line in composed.lines)
    assert any("only one source: resolution of ⟦a⟧" in line for line in composed.lines)


def test_values_with_what_was_expected():
    found = cells(tables(written("{{ values m, v, p }}"))["tbl-values"])
    # p = 4 kg m/s, and u(p) = √((2 · 0.1/√5)² + (2 · 0.004)²) = 0.0898
    assert (found["Expected"], found["t"]) == (["–", "–", "3.9 kg·m/s"], ["–", "–", "1.1"])
    assert written("{{ values p }}").lines == ["⟦p⟧ = (4.000 ± 0.090) kg·m/s, compatible with 3.9 kg·m/s, ⟦t⟧ = 1.1."]


def test_the_rows_of_a_column_are_compared_under_their_labels():
    found = tables(Composed(STONES.replace("g/cm^3}", "g/cm^3, expected: 2.7 g/cm^3}")))["tbl-comparison-rho"]
    assert cells(found)["stone"] == ["flint", "chalk", "slate"]
    assert cells(found)["Compatible"] == ["yes", "no", "yes"]


def test_without_uncertainties_a_column_has_about_the_digits_of_its_readings():
    formulas = "formulas: {a: ln(U), b: U^2, c: 300 + U / 3}"
    found = cells(tables(Composed(table(U=["0.90", "0.50", "0.25"]) + formulas))["tbl-data"])
    assert found["a"] == ["-0.105", "-0.693", "-1.386"]
    assert found["b"] == ["0.8100", "0.2500", "0.0625"]
    assert found["c"] == ["300.30", "300.17", "300.08"]


@pytest.mark.parametrize(("use", "rows"), [("mean(y)", 150), ("integral(y, t)", 10)])
def test_a_trace_is_abridged_sooner_than_readings(use, rows):
    experiment = (
        f"tables: {{log: {{file: log.csv, columns: [t, y]}}}}\nformulas:\n  a: {use}\nreport: '{{{{ table log }}}}'"
    )
    found = tables(Composed(experiment, {"log.csv": "t,y\n" + "".join(f"{n},{n % 7}\n" for n in range(150))}))[
        "tbl-log"
    ]
    assert sum(len(column.numerals) for column in found.columns) == 2 * rows
    assert ("⟦y⟧ from 0 to 6" in shown(found.notes)) == (rows == 10)


def test_readings_from_several_files_are_shown_whole():
    files = {f"run{run}.csv": "y\n" + "".join(f"{run}{n:02}\n" for n in range(40)) for run in (1, 2, 3)}
    experiment = "tables: {runs: {files: 'run*.csv', columns: [y]}}\nreport: '{{ table runs }}'"
    assert sum(len(column.numerals) for column in tables(Composed(experiment, files))["tbl-runs"].columns) == 120


def test_an_abridged_table_shows_rows_that_have_values():
    data = table(y={"values": np.arange(500), "uncertainty": 0.3}) + "formulas:\n  s: smooth(y, 21)\n"
    found = cells(tables(written("{{ table data }}", data))["tbl-data"])
    assert (found["No."][0], found["s"][0], found["No."][-1]) == ("11", "10.000", "490")


def test_one_percentage_of_a_long_column_moves_to_the_caption():
    found = tables(written("{{ table data }}", table(t={"values": np.arange(500), "uncertainty": "0.02%"})))["tbl-data"]
    assert list(cells(found)) == ["No.", "t"]
    assert r"u(t)/\lvert t \rvert = 0.020" in shown(found.caption)


def test_values_of_rows_keep_their_number_label_and_comparison():
    experiment = STONES.replace("g/cm^3}", "g/cm^3, expected: 2.7 g/cm^3}")
    found = cells(tables(written("{{ values rho[1], rho[2], m[3] }}", experiment))["tbl-values"])
    assert found["Symbol"] == [r"⟦\rho_{1}⟧", r"⟦\rho_{2}⟧", "⟦m_{3}⟧"]
    assert found["Quantity"] == ["flint", "chalk", "slate"]
    assert found["t"] == ["−0.8", "−8.8", "–"]  # −0.1/0.1315 and −0.495/0.0560


def test_two_values_with_a_label_make_a_table():
    report = written("See @tbl-final.\n\n{{ values m, p }} {#tbl-final}")
    assert (report.lines[0], report.warnings, len(tables(report))) == ("See Table 1.", [], 1)


def test_formulas_stand_in_the_order_of_the_file():
    found = tables(Composed(table(x=[1, 2, 4]) + "formulas:\n  c: 2 * b\n  a: x + 1\n  b: 3 * a"))["tbl-data"]
    assert list(cells(found)) == ["No.", "x", "c", "a", "b"]
