"""What a header must show before its unit counts, and before it may change a value."""

import pytest
from pytest import approx

from helpers import codes, pair, refusal, results


def column(header, keys=""):
    """The unit, the first value and the warnings of a second column that holds 2 and 3."""
    text = f"tables: {{d: {{file: data, columns: {{x: {{from: 2, {keys}}}}}}}}}"
    found = results(text, {"data": f"{header}\n1.5;2\n2.5;3\n"})
    return found["columns"]["d.x"]["unit"], approx(found["columns"]["d.x"]["values"][0]), codes(found)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("t in s;v in m/s", "m/s"),
        ("t;rho, g/cm^3", "g/cm³"),
        ("t;Speed m/s", "m/s"),
        ("t;Weg s/m", "m"),
        ("t;Weg s", ""),
        ("t;Time_s", "s"),
        ("t;a (m/s2)", "m/s²"),
        ("time;V(n002)", ""),
        ("time;V(in)", ""),
        ("time;I(L2)", ""),
        ("t;U/V0", ""),
        ("in divisions;1 div = 0.05 mm\nd1;d2", ""),
        ("diode;I = 350 mA\nU;T", ""),
        ("t;at 10 V", ""),
        ("t;U (I = 5 mA)", ""),
        ("t;T_1[C]", "°C"),
        ("Gradi (deg);Gradi(Rad)", "rad"),
        ("t;R(35kV)/Imp/s", "counts/s"),
        ("t;I\ns;muA", "µA"),
        ("t;x / \\milli\\meter", "mm"),
        ("t;l, см", "cm"),
        ("t;U (±0.01 mV)", "mV"),
        ("(in s);(in hPa)\nt;p", "hPa"),
        ("t;N [#]", ""),
        ("t;MASS", ""),
        ("t;Aeff", ""),
        ("t;Vrms", ""),
        ("t;U_C/V_SS", "V"),
        ("t;V(R1.nA)", ""),
        ("t;U (measured)", ""),
        ("t;Order (m)", ""),
        ("t;Normal force (N)", "N"),
        ("t;counts/s", "counts/s"),
        ("t;Tensión (Voltios)", "V"),
        ("t;时间(秒)", "s"),
        ("t;U (mVpp)", "mV"),
        ("t;p, мм рт. ст.", "mmHg"),
        ("t;l, см.", "cm"),
        ("t;x (cm ± 0.1)", "cm"),
        ("t;I (micro A)", "µA"),
        ("t;Transmittance (%T)", "%"),
        ("t;(trial) 1", ""),
        ("t;$\\delta [^{\\circ}]$", "°"),
        ("i;t[n]", ""),
        ("t;Q (C)", "C"),
        ("t;暗(亮)条纹", ""),
        ("t;I (arb. units)", ""),
        ("t;p (read after every fringe)", ""),
        ("t;angle (I0)", ""),
        ("t;q [Wg^-1]", "W/g"),
        ("t;a (ms^-2)", "m/s²"),
        ("t;I (mkA)", "µA"),
        ("t;T [\ufffdC]", "°C"),
        ("t;I (ÂµA)", "µA"),
        ("Hz;V", "V"),
        ("Hz;N", ""),
        ("I (160 C);I (180 C)", ""),
        ("t;mass (with lid)", ""),
        ("t/min;V/L", "L"),
        ("L/cm;V/L", ""),
        ("T [K];u(T)", ""),
        ("t [s];u(V)", "V"),
        ("i(vsupply);v(tank)", ""),
        ("t;v(vout)", ""),
        ("t;Re(Z)", ""),
        ("t;[S]/mM", "mM"),
        ("t;[HCl]", ""),
        ("t;E (V vs. Ag/AgCl)", "V"),
        ("t;R (K ohm)", "kΩ"),
        ("t;counts per second", ""),
        ("t;Level [dBu]", "dBu"),
        ("# x-label = Time [s]\n# y-label = Position [mm]", "mm"),
        ("x-Unit;s\ny-Unit;dBm", "dBm"),
        ("t;T (C°)", "°C"),
        ("t;T (K°)", "K"),
        ("t;dT[C]", "°C"),
        ("t;T (k)", "K"),
        ("n;Time (s) [1]", "s"),
        ("t;qV/kT", ""),
        ("t;U/Us", ""),
        ("t;Imp/# / s", "s⁻¹"),
        ("t;decays_in_5_sec", ""),
        ("t;R (Omega)", "Ω"),
        ("t;a_omega", ""),
        ("t;I [A DC]", "A"),
        ("t;error (direct) dU in Volt", "V"),
        ("rate;d(rate)", ""),
        ("t;D(λ)", ""),
        ("(in cm);(in Bar)\nl;p", "bar"),
        ("l;m(одного)\nсм;г", "g"),
        ("P (mW);σP / P", ""),
        ("t;N(0,0)", ""),
        ("t;x(theta_one)", ""),
        ("n;gyro_deg/s", "°/s"),
        ("m (g);h / m", "m"),
        ("n;F[x][N]", "N"),
        ("n;Mass in u", "u"),
        ("t in s;U in air", ""),
        ("n;Angle at room temp (deg)", "°"),
        ("t;X::[AC: FREQUENCY]", ""),
        ("t;R / 1/s (dt = 8 s)", "s⁻¹"),
        ("Degrees;Minutes", "′"),
        ("t;U_min/V", "V"),
        ("t;Angle (Rads)", "rad"),
        ("t;T^2 * C / 4pi^2", ""),
        ("t;cov[a][b]", ""),
        ("n;time/micro_s", "µs"),
        ("t/s;V/Vmax", ""),
        ("t;Counts (Histogram)", ""),
        ("t;Length (if meaningful)", ""),
        ("t;T(omega)", ""),
        ("1/s;σ(1/s)", ""),
        ("t;l [{\\rm nm}]", "nm"),
        ("t;m_w(ml)", "mL"),
        ("B;q/m", ""),
        ("t;U (unit: mV)", "mV"),
        ("n;t (micro_s)", "µs"),
        ("n;ticks/s", "s⁻¹"),
        ("n;Counts/Second", "s⁻¹"),
        ("t;Force (n)", "N"),
        ("X Size;6\nY Size;256\nY Unit;V\nY Label;mV", ""),
    ],
)
def test_unit_of_a_header(header, unit):
    assert column(header) == (unit, 2, [])


@pytest.mark.parametrize(
    ("header", "keys", "value", "warned"),
    [
        ("t;x (mm)", "unit: m", 0.002, []),
        ("t;x\ns;mm", "unit: m", 0.002, []),
        ("Second;Volt", "unit: mV", 2000, []),
        ("t;x_mm", "unit: mm", 2, []),
        ("t;x_mm", "unit: m", 0.002, ["unit-hint"]),
        ("t;x_mm", "unit: s", 2, []),
        ("t;distance_CM", "unit: m", 2, ["unit-hint"]),
        ("t;distance_CM", "", 2, ["unit-hint"]),
        ("t;x_mm", "unit: m, file_unit: mm", 0.002, []),
        ("t;x (mm)", "unit: m, file_unit: m", 2, []),
        ("t;x (V)", "unit: m, file_unit: cm", 0.02, []),
        ("t;x (boxes)", "file_unit: cm", 2, []),
        ("t;x (tenths of a mm)", "unit: mm", 2, ["unknown-unit"]),
        ("t;v(kmh)", "unit: m/s", 2, ["unknown-unit"]),
        ("x-Unit;s\ny-Unit;V", "unit: mV", 2000, ["unit-hint"]),
        ("x-Unit;s\ny-Unit;V", "unit: A", 2, []),
        ("x;t in 10^-3 s", "unit: s", 2, ["unknown-unit"]),
        ("x;t (c)", "unit: s", 2, []),
        ("t;I (A) * 10^(-3)", "unit: mA", 2, ["unknown-unit"]),
        ("t;water (C)", "unit: K", 275.15, []),
        ("t;water (C)", "", 2, ["unit-case"]),
        ("t;Absorbance (AU)", "", 2, ["unknown-unit"]),
        ("t;Wavelength (A)", "unit: nm", 0.2, []),
        ("t;x (%)", "file_unit: 1", 2, []),
        ("t;T", "unit: K, file_unit: °C", 275.15, []),
        ("t;n (rad/s)", "unit: Hz", 2, ["missing-two-pi"]),
    ],
)
def test_declared_unit_against_the_files(header, keys, value, warned):
    assert column(header, keys)[1:] == (value, warned)


@pytest.mark.parametrize(
    "header",
    ["t;R (k)", "t in ms;U in div", "t/ms;U/div", "t;Position (n)", "t;T (deg_C)", "n;t (frames)", "t;x (milimetry)"],
)
def test_marked_unit_that_is_not_understood(header):
    assert column(header) == ("", 2, ["unknown-unit"])


@pytest.mark.parametrize("header", ["V;I;eI;eV", "P;U;Ua;Pa"])
def test_indexed_name_is_no_unit(header):
    text = "tables: {d: {file: data, columns: {x: {from: 4}}}}"
    assert results(text, {"data": f"{header}\n1;2;3;4.5\n2;3;4;5.5\n"})["columns"]["d.x"]["unit"] == ""


def test_thermal_conductivity_is_not_per_millikelvin():
    assert column("t;k [W/mK]", "unit: W/(m K)") == ("W/(m·K)", 2, [])


def test_degrees_of_a_temperature():
    assert column("t;Temperature (deg)", "unit: °C") == ("°C", 2, [])


def test_quotient_of_two_columns_has_no_unit():
    text = "tables: {d: {file: data, columns: {x: {from: 3}}}}"
    assert results(text, {"data": "p(hPa);T(K);p/T\n1;2;0.5\n3;2;1.5\n"})["columns"]["d.x"]["unit"] == ""


def test_marked_unit_of_another_kind_is_refused():
    error = refusal("tables: {d: {file: data, columns: {x: {unit: s}}}}", {"data": "x (mm)\n2\n3\n"})
    assert "`file_unit`" in str(error)


def test_file_unit_of_readings_and_of_uncertainties():
    text = """
        measurements:
          h: {readings: {file: data, from: x, file_unit: cm}, unit: m}
        tables:
          d: {file: data, columns: {x: {unit: m, file_unit: cm, uncertainty: {from: dx, file_unit: mm}}}}
        formulas:
          first: x[1]
    """
    found = results(text, {"data": "x (V),dx\n2,1\n4,1\n"})
    assert (pair(found, "h"), pair(found, "first")) == (approx((0.03, 0.01)), approx((0.02, 0.001)))


@pytest.mark.parametrize(
    ("cell", "value", "uncertainty"),
    [
        ("412+-20", 412, 20),
        ("4,12 ± 0,25", 4.12, 0.25),
        ("4.12+/-0.25 cm", 41.2, 2.5),
        ("4.12 cm ± 0.25 cm", 41.2, 2.5),
        ("(4.12+/-0.25)e-02", 0.0412, 0.0025),
        ("4.12(25)", 4.12, 0.25),
        ("400 ± 5%", 400, 20),
        ("4.12\\pm0.25", 4.12, 0.25),
    ],
)
def test_cell_with_its_uncertainty(cell, value, uncertainty):
    text = "tables: {d: {file: data, columns: {x: mm}}}\nformulas:\n  first: x[1]"
    found = results(text, {"data": f"t;x\n1;{cell}\n2;{cell}\n"})
    assert (pair(found, "first"), codes(found)) == (approx((value, uncertainty)), [])


def test_uncertainty_that_is_missing_or_unused_is_warned_about():
    files = {"data": "x\n4.1 ± 0.2\n4.3\n"}
    assert codes(results("tables: {d: {file: data, columns: [x]}}", files)) == ["cell-uncertainty"]
    found = results("measurements: {x: {readings: {file: data}}}", {"data": "x\n4.1 ± 0.2\n4.3 ± 0.2\n"})
    assert (pair(found, "x"), codes(found)) == (approx((4.2, 0.1)), ["cell-uncertainty"])
