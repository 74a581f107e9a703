"""`sort_by`, for readings that were not taken in order. They are made up."""

import pytest
from pytest import approx

from helpers import analysed, refusal, results

SHUFFLED = """
    tables:
      t:
        columns: {x: {}, y: {}}
        rows: [[2, 4 ± 0.2], [null, 7 ± 0.5], [0, 0 ± 0.1], [1, 9 ± 0.4], [3, 6 ± 0.3]]
        exclude: [{rows: [4], reason: a knock}]
        sort_by: x
    formulas:
      area: integral(y, x)
"""


def test_uncertainties_and_exclusions_stay_with_their_rows():
    found = results(SHUFFLED)
    y = found["columns"]["t.y"]
    assert (y["values"], y["uncertainties"], y["excluded"]) == ([0, 9, 4, 6, 7], approx([0.1, 0.4, 0.2, 0.3, 0.5]), [2])
    assert found["quantities"]["area"]["value"] == approx(2 * (0 + 4) / 2 + (4 + 6) / 2)


def test_the_fix_for_an_unsorted_x_names_it():
    assert "sort_by" in str(refusal(SHUFFLED.replace("sort_by: x", "")))


def test_series_of_repeats():
    found = results("""
        tables:
          t:
            columns: {s: {text: true}, x: {}, y: {}}
            rows: [[up, 2, 5], [down, 2, 8], [up, 1, 3], [down, 1, 4], [up, 2, 7]]
            group_by: [s, x]
            sort_by: [s, x]
    """)
    assert found["columns"]["t.y"]["values"] == approx([3, 6, 4, 8])


def test_no_row_leaves_its_file():
    files = {"run1.csv": "x,y\n2,20\n1,10\n", "run2.csv": "x,y\n3,31\n0,1\n"}
    found = analysed("tables: {t: {files: 'run{n}.csv', columns: [n, x, y], sort_by: x}}", files).to_dict()
    assert [found["columns"][f"t.{name}"]["values"] for name in "ny"] == [[1, 1, 2, 2], [10, 20, 1, 31]]


@pytest.mark.parametrize(("keys", "words"), [("z", "no column 'z'"), ("[]", "names no column")])
def test_bad_keys(keys, words):
    assert words in str(refusal(SHUFFLED.replace("sort_by: x", f"sort_by: {keys}")))
