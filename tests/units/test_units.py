"""Units as typed, against Pint."""

import pint
import pytest
from pytest import approx

from reportgen.errors import InputError
from reportgen.units.parse import parse_unit

from helpers import results

REGISTRY = pint.UnitRegistry()
SAME = """m km µm nm g mg kg s ms min h d A mA K mol Hz kHz N Pa hPa J W C V mV F pF Ω kΩ S Wb T mH Bq Gy Sv L mL
    eV MeV cal kcal bar mbar Wh kWh Ah P St Ci Da Å in ft yd mi au ly barn cc t lb oz u mph dyn kgf lbf erg atm mmHg
    psi yr ppm turn hp knot ha pc kpc Mpc nmi inHg ksi kat rem mrem mGal"""
TYPED = {
    "kg/m^3": "kg/m**3", "J/(kg K)": "J/kg/K", "J/kg/K": "J/kg/K", "m s^-2": "m/s**2", "m·s⁻²": "m/s**2",
    "m/s2": "m/s**2", "Nm": "N*m", "mNm": "mN*m", "kgm^2": "kg*m**2", "Ohm": "ohm", "kOhm": "kohm", "sec": "s",
    "Sekunden": "s", "Volt": "V", "μm": "um", "um": "um", "rpm": "1/min", "1/(cm^2 s)": "1/cm**2/s", "%": "percent",
    "°": "degree", "Torr": "torr", "m^(1/2)": "m**0.5", "Δ°F": "delta_degF",
    "rev/min": "turn/min", "revs": "turn", "gon": "grade", "Cal": "kcal", "BTU": "Btu_it", "knots": "knot",
    "wt.%": "percent", "% (v/v)": "percent", "% RH": "percent", "ppb": "1e-9", "cm H2O": "cmH2O", "inH2O": "inH2O",
    "wk": "week", "bpm": "1/min", "dB": "1", "dB(A)": "1", "pH": "1", "pH/m": "pH/m", "mV/pH": "mV",
}  # fmt: skip


@pytest.mark.parametrize(("typed", "meant"), [*((name, name) for name in SAME.split()), *TYPED.items()])
def test_size_and_dimension(typed, meant):
    unit, expected = parse_unit(typed), REGISTRY.Quantity(f"1.0 * {meant}").to_base_units()
    kinds = ("[mass]", "[length]", "[time]", "[current]", "[temperature]", "[substance]", "[luminosity]")
    assert unit.scale == approx(expected.magnitude, rel=1e-8, abs=0)
    assert list(unit.dimension) == [expected.dimensionality[kind] for kind in kinds]


@pytest.mark.parametrize("typed", ["gr", "ms^-2", "J/kg K", "mv", "m^", "(m", "m^99", "m^(1/0)", "furlong", "m" * 200])
def test_a_doubtful_unit_is_refused(typed):
    with pytest.raises(InputError):
        parse_unit(typed)


@pytest.mark.parametrize(
    ("a", "b", "formula", "value", "unit"),
    [
        ("2 cm", "3 cm", "a * b", 6, "cm²"),
        ("2 cm", "3 mm", "a * b", 6e-5, "m²"),
        ("2 cm", "3 mm", "a + b", 0.023, "m"),
        ("6 cm", "3 mm", "a / b", 20, ""),
        ("6 g", "3 cm^3", "a / b", 2, "g/cm³"),
        ("6 V", "3 A", "a / b", 2, "Ω"),
        ("2 kΩ", "3 µF", "a * b", 0.006, "s"),
        ("500 Hz", "68 cm", "a * b", 340, "m/s"),
        ("4 cm^2", "1", "sqrt(a)", 2, "cm"),
    ],
)
def test_unit_of_a_result(a, b, formula, value, unit):
    found = results(f"constants: {{a: {a}, b: {b}}}\nformulas: {{y: {formula}}}")["quantities"]["y"]
    assert (found["value"], found["unit"]) == (approx(value), unit)
