"""The significant-figure rules, as a table and as properties."""

from decimal import ROUND_HALF_UP, ROUND_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.experiment.syntax.typed_numbers import parse_quantity
from reportgen.notation.numbers import NumberStyle
from reportgen.notation.rounding import DIGIT_RULES

from helpers import results, seeded


@pytest.mark.parametrize(
    ("conventions", "typed", "text"),
    [
        ("", "43.12 ± 6.749", "43.1 ± 6.7"),
        ("", "43.12 ± 6.750", "43.1 ± 6.8"),
        ("", "160.3866 ± 0.99775", "160.4 ± 1.0"),
        ("", "10 ± 0.1 m", "(10.00 ± 0.10) m"),
        ("", "2.675 ± 0.145", "2.68 ± 0.15"),
        ("", "-0.004 ± 0.3", "0.00 ± 0.30"),
        ("", "13217 ± 1012 s", "(13.2 ± 1.0) × 10³ s"),
        ("", "132170 ± 10120", "(132 ± 10) × 10³"),
        ("", "532170 ± 101200", "(0.53 ± 0.10) × 10⁶"),
        ("", "0.0005321 ± 0.0000012", "(532.1 ± 1.2) × 10⁻⁶"),
        ("", "1.60217733(49)e-19 C", "(1.60217733 ± 0.00000049) × 10⁻¹⁹ C"),
        ("", "3451 µm ± 0.0029 mm", "(3451.0 ± 2.9) µm"),
        ("", "2.50 m", "2.50 m"),
        ("digits: 1", "9.95 ± 0.3", "10.0 ± 0.3"),
        ("digits: 1", "-1.25 ± 0.25", "−1.3 ± 0.3"),
        ("digits: 1, decimal: comma", "13200 ± 500 m", "(13,2 ± 0,5) × 10³ m"),
        ("digits: pdg", "0.827 ± 0.3549", "0.83 ± 0.35"),
        ("digits: pdg", "0.827 ± 0.367", "0.8 ± 0.4"),
        ("digits: pdg", "1.2345678 ± 0.095", "1.23 ± 0.10"),
        ("digits: din", "8.579 ± 0.0211", "8.579 ± 0.022"),
        ("digits: din", "8.579 ± 0.031", "8.58 ± 0.04"),
        ("digits: din", "8.579 ± 0.07", "8.58 ± 0.07"),
        ("notation: compact", "5.3489 ± 0.0591 cm", "5.349(59) cm"),
        ("notation: percent", "180.2 Ω ± 1.5%", "180.2 Ω ± 1.5 %"),
        ("notation: ppm", "10 V ± 12 ppm", "10.00000 V ± 12 ppm"),
        ("notation: relative", "220 ± 4.4", "220.0 (1 ± 0.020)"),
        ("notation: implied", "10.058 ± 0.027 Ω", "10.06 Ω"),
    ],
)
def test_results_as_text(conventions, typed, text):
    assert results(f"conventions: {{{conventions}}}\nconstants:\n  x: {typed}")["quantities"]["x"]["text"] == text


POWERS = st.integers(-15, 15)
VALUES = st.integers(-(10**7), 10**7)
SPREADS = st.integers(1, 10**5)


def read_back(value, u, rule="2", notation="plus-minus"):
    typed = parse_quantity(str(NumberStyle(rule, notation).result(float(value), float(u))))
    return typed.value, typed.uncertainty


def last_digit(u, rule):
    """The size of the last digit that the rule keeps."""
    leading = int("".join(map(str, u.as_tuple().digits)).ljust(3, "0")[:3])
    kept = {
        "1": 1 - (leading >= 950),
        "2": 2 - (leading >= 995),
        "pdg": 1 + (leading < 355),
        "din": 1 + (leading < 300),
    }
    return Decimal(1).scaleb(u.adjusted() + 1 - kept[rule])


@seeded(600)
@given(VALUES, SPREADS, POWERS, st.sampled_from(DIGIT_RULES), st.sampled_from(["plus-minus", "compact"]))
def test_both_numbers_end_at_the_digit_that_the_rule_keeps(value, u, power, rule, notation):
    value, u = Decimal(value).scaleb(power), Decimal(u).scaleb(power)
    shown, spread = read_back(value, u, rule, notation)
    step = last_digit(u, rule)
    assert spread == u.quantize(step, ROUND_UP if rule == "din" else ROUND_HALF_UP)
    assert shown == value.quantize(step, ROUND_HALF_UP)
    assert not (shown.is_zero() and shown.is_signed())
    # Trailing zeros are kept, and a number below 1000 may be padded with them.
    places = {shown.as_tuple().exponent, spread.as_tuple().exponent}
    assert places == {step.adjusted()} or (places == {0} and step > 1 and max(abs(shown), spread) < 1000)


@seeded(300)
@given(VALUES, st.integers(10, 99), POWERS, st.sampled_from([1 - 2e-16, 1, 1 + 3e-16]))
def test_float_noise_never_decides_a_tie(value, u, power, noise):
    step = Decimal(1).scaleb(power)
    tie = (abs(value) + Decimal("0.5")) * step
    assert read_back(float(-tie) * noise, u * step)[0] == -(abs(value) + 1) * step
    assert read_back(0, float((u + Decimal("0.5")) * step) * noise)[1] == (u + 1) * step


@seeded(300)
@given(VALUES, SPREADS, POWERS)
def test_when_a_power_of_ten_is_used(value, u, power):
    value, u = Decimal(value).scaleb(power), Decimal(u).scaleb(power)
    shown, spread = read_back(value, u)
    larger, written = max(abs(shown), spread), NumberStyle().result(float(value), float(u))
    needed = larger < Decimal("0.001") or larger >= 10**6 or (larger >= 1000 and last_digit(u, "2") > 1)
    assert bool(written.power) == needed
    assert written.power % 3 == 0 or (abs(written.power) > 9 and written.power == larger.adjusted())
