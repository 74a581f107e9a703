"""One table from many files."""

import json

import pytest

import reportgen
from reportgen.experiment.parts.file_pattern import Pattern

from helpers import codes

TWO = {"d/run_10Hz.csv": "t (s),x (mm)\n0,5\n1,7\n2,11\n", "d/run_0p95Hz.csv": "t (s),x (mm)\n0,1\n1,2\n2,4\n"}
COLUMNS = "{f: {unit: Hz}, t: {from: 1}, x: {from: 2}}"


@pytest.fixture
def lab(tmp_path):
    def written(files=TWO, pattern='"d/run_{f}Hz.csv"', columns=COLUMNS, rest=""):
        for name, content in files.items():
            (tmp_path / "lab" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "lab" / name).write_text(content)
        path = tmp_path / "lab" / "lab.yaml"
        path.write_text(f"tables:\n  runs:\n    files: {pattern}\n    columns: {columns}\n{rest}")
        return path

    return written


def found(path):
    return reportgen.analyse(path).to_dict()


def values(path, name):
    return found(path)["columns"][name]["values"]


@pytest.mark.parametrize(
    ("pattern", "name", "fields"),
    [
        *(("a_{f}Hz.csv", f"a_{number}Hz.csv", {"f": number}) for number in ("0.95", "0,95", "0_95", "0p95", "-3")),
        ("*{f}.csv", "drive120.csv", {"f": "120"}),
        ("*{f}.csv", "drive1.25.csv", {"f": "1.25"}),
        ("{f}_{who}.csv", "3_Ann.CSV", {"f": "3", "who": "Ann"}),
        ("{who}/*.csv", "Ann/x.csv", {"who": "Ann"}),
        ("a(1)[{f}].csv", "a(1)[2].csv", {"f": "2"}),
        ("*.csv", "sub/x.csv", None),
        ("a_{f}Hz.csv", "a_oldHz.csv", None),
        ("*a*a*a*a*a*a*a*b", "a" * 200, None),
    ],
)
def test_patterns(pattern, name, fields):
    assert Pattern.parse(pattern).match(name, ["who"]) == fields


def test_files_are_read_in_the_order_of_their_fields(lab):
    result = found(lab())
    assert result["columns"]["runs.f"]["values"] == [0.95] * 3 + [10] * 3
    assert result["columns"]["runs.x"]["values"] == [1, 2, 4, 5, 7, 11]
    assert result["tables"]["runs"]["files"] == ["d/run_0p95Hz.csv", "d/run_10Hz.csv"]


def test_a_list_gives_the_fields_with_their_units(lab):
    listed = "[{file: d/run_10Hz.csv, f: 0.01 kHz}, {file: d/run_0p95Hz.csv, f: 0.95 ± 0.01}]"
    column = found(lab(pattern=listed))["columns"]["runs.f"]
    assert (column["values"][2:4], column["uncertainties"][2:4]) == ([0.95, 10], [0.01, 0])


def test_a_column_named_file_tells_the_files_apart(lab):
    path = lab(pattern="d/*.csv", columns="[file, x]", rest="formulas: {top: {formula: max(x), by: file}}")
    assert values(path, "by_file.top") == [4, 11]


def test_nothing_reaches_across_two_files(lab):
    path = lab(rest='formulas: {d: diff(x), s: "smooth(x, 3)", v: "derivative(x, t)", r: "running_integral(x, t)"}')
    assert values(path, "runs.d") == [1, 2, None, 2, 4, None]
    assert values(path, "runs.s") == pytest.approx([None, 7 / 3, None, None, 23 / 3, None])
    assert values(path, "runs.v") == pytest.approx([1, 1.5, 2, 2, 3, 4])
    assert values(path, "runs.r") == pytest.approx([0, 1.5, 4.5, 0, 6, 15])


def test_files_in_other_units_are_converted(lab):
    path = lab(TWO | {"d/run_10Hz.csv": "t (s),x (cm)\n0,0.5\n1,0.7\n"})
    assert values(path, "runs.x") == pytest.approx([1, 2, 4, 5, 7])


def test_a_file_that_nearly_matches_is_named(lab):
    assert codes(found(lab(TWO | {"d/run_10bHz.csv": "t,x\n0,1\n"}))) == ["file-skipped"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pattern": '"d/rum_{f}Hz.csv"'}, "no file matches"),
        ({"pattern": '"../*_{f}Hz.csv"'}, "outside the experiment's folder"),
        ({"pattern": '"d/run_{g}Hz.csv"'}, "'g' is not a column of this table"),
        ({"pattern": '"d/run_{f}{f}Hz.csv"'}, "stands twice"),
        ({"pattern": '"d/*_{f}Hz.csv"', "files": {"d/run_1_50Hz.csv": "t,x\n0,1\n"}}, "can be read in two ways"),
        ({"pattern": "[{file: d/run_10Hz.csv, f: 1}, {file: d/run_10Hz.csv, f: 2}]"}, "listed twice"),
        ({"pattern": "[{file: d/run_10Hz.csv, f: 1}, d/run_0p95Hz.csv]"}, "only some of the files"),
        ({"files": TWO | {"d/run_2Hz.csv": "t (s),y (mm)\n0,1\n1,2\n"}}, "the files' columns differ"),
        ({"files": TWO | {"d/run_2Hz.csv": "t (s),x (V)\n0,1\n1,2\n"}}, "the files' columns differ"),
        ({"files": TWO | {"d/run_2Hz.csv": "t (s)\n0\n1\n"}}, "run_2Hz.csv"),
        ({"rest": 'formulas: {a: "integral(x, t)"}'}, "add `by`"),
    ],
)
def test_refusals(lab, changes, message):
    with pytest.raises(reportgen.ExperimentError) as caught:
        found(lab(**changes))
    assert message in str(caught.value) and caught.value.problems[0].location.line


def test_a_report_holds_all_its_files_and_can_be_checked(lab, cli, tmp_path):
    rest = 'formulas: {top: {formula: max(x), by: f}, rise: "top[2] - top[1]"}\nclaimed: {rise: %s mm}\n'
    for claim, status in ((7, "pass"), (9, "fail")):
        report = reportgen.build(lab(rest=rest % claim), tmp_path / f"{status}.html")
        assert json.loads(cli("check", str(report), "--json").out)["submissions"][0]["status"] == status
