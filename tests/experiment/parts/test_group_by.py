"""`group_by` on several keys, and rows that differ in more than their key."""

import pytest
from pytest import approx

from helpers import codes, refusal, results

ROWS = [[s, x, slope * x + error] for s, slope in ((1, 2), (2, 3)) for x in (1, 2, 3) for error in (-0.03, 0.03)]


def series(keys, label="{text: true}"):
    return f"""
        tables: {{t: {{columns: {{s: {label}, x: A, y: V}}, group_by: {keys}, rows: {ROWS}}}}}
        fits: {{f: {{law: y = a * x + b, parameters: [a, b], by: s}}}}
    """


@pytest.mark.parametrize("label", ["{text: true}", "{}"])
@pytest.mark.parametrize("keys", ["[s, x]", "[x, s]", "'s, x'"])
def test_two_keys_keep_the_series_apart(keys, label):
    found = results(series(keys, label))
    assert found["columns"]["f.a"]["values"] == approx([2, 3])
    assert found["columns"]["t.y"]["uncertainties"] == approx([0.03] * 6)
    assert "merged-labels" not in codes(found)


@pytest.mark.parametrize("label", ["{text: true}", "{}"])
def test_merging_series_warns(label):
    assert "merged-labels" in codes(results(series("x", label)))


def test_a_note_on_one_row_is_no_other_label():
    found = results("""
        tables: {t: {columns: {x: A, y: V, note: {text: true}}, group_by: x, rows: [[1, 2.0, null], [1, 2.2, warm]]}}
    """)
    assert (found["columns"]["t.note"]["values"], codes(found)) == (["warm"], [])


@pytest.mark.parametrize(("keys", "words"), [("[s, z]", "no column 'z'"), ("[]", "names no column")])
def test_bad_keys(keys, words):
    assert words in str(refusal(series(keys)))
