import pytest
import yaml

from reportgen.datafiles.inspection import inspect_file
from reportgen.datafiles.read import read_columns, read_pasted
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.errors import ExperimentError

from helpers import results


def pasted(text, names=("t", "x"), labels=(False, False)):
    return read_pasted(text, "lab.yaml", 10, FileOptions(), names, labels)


@pytest.mark.parametrize(
    "text",
    [
        "0,5\t1,25\n1,0\t2,50\n",
        "0.5, 1.25\n1.0, 2.\0" + "50",
        "0,5 1,25\n1,0 2,50\n",
        "0,5, 1,25\n1,0, 2,50\n",
        "x (cm);t (s)\n1,25;0,5\n2,50;1,0\n",
        "time\tplace\n0.5\t1.25\n1.0\t2.50\n",
    ],
)
def test_pasted_rows(text):
    assert [list(column.typed) for column in pasted(text).columns] == [["0.5", "1.0"], ["1.25", "2.50"]]


def test_pasted_labels_and_lines():
    selection = pasted("red brass\t8.5\nsteel\t7.8\n", labels=(True, False))
    assert (list(selection.columns[0].typed), selection.lines) == (["red brass", "steel"], [10, 11])


def test_one_pasted_column_with_decimal_commas():
    assert list(pasted("13,2\n12,4\n", ["m"], [False]).columns[0].values) == [13.2, 12.4]


def test_pasted_line_above_the_rows_is_not_dropped_silently():
    selection = pasted("one\t1.25\n2\t2.50\n3\t3.75\n")
    assert [notice.location.line for notice in selection.notices] == [10]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("1\t2\t3\n4\t5\t6\n", 10, "more cells"),
        ("1\t2\n3\t4\n5\t6\t7\n", 12, "more cells"),
        ("1.5\n2.5\n", 10, "`columns` has 2"),
        ("1\t2.5\n2\t2.5O\n", 11, "'2.5O'"),
        ("x\ttime\n1\t2.5\n2\t3.5\n", 10, "another place"),
    ],
)
def test_pasted_fault_points_into_the_experiment(text, line, words):
    with pytest.raises(ExperimentError) as raised:
        pasted(text)
    assert str(raised.value).startswith(f"lab.yaml:{line}:")
    assert words in str(raised.value)


def test_inspection_describes_the_file():
    content = "Run 4\nMetall;Länge (mm);I (a.u.)\nCu;1,25;3\nAl;2,50;4\n".encode("cp1252")
    inspection = inspect_file(content, "a.csv", FileOptions())
    for words in ("cp1252", "semicolon", "comma", "line 2", "1.25  2.50", "'a.u.'"):
        assert words in inspection.describe()
    assert inspection.names == ["Länge", "I"]
    assert yaml.safe_load(inspection.tables_block())["tables"]["data"]["columns"] == {
        "Metall": {"from": "Metall", "text": True},
        "Länge": {"from": "Länge", "unit": "mm"},
        "I": {"from": "I"},
    }


@pytest.mark.parametrize(
    "text",
    [
        "0.5 1.25\n1.0 2.50\n",
        '#,2,"a: b, {c} (%)",no,x,x\n1,0.5,1.5,2.5,3.5,4.5\n2,0.6,1.6,2.6,3.6,4.6\n',
        "t,x,,t,x\n0,1.5,,0,2.5\n1,2.5,,1,3.5\n,,,2,4.5\n",
        "0,1.5,,0,2.5\n1,2.5,,1,3.5\n,,,2,4.5\n",
    ],
)
def test_suggested_block_reads_what_was_shown(text):
    inspection = inspect_file(text.encode(), "my data.csv", FileOptions())
    table = yaml.safe_load(inspection.tables_block("run"))["tables"]["run"]
    wanted = [Wanted(column["from"]) for column in table["columns"].values()]
    selection = read_columns(text.encode(), table["file"], FileOptions(cells=table.get("cells")), wanted)
    assert [list(each.typed) for each in selection.columns] == [each.first for each in inspection.columns]
    assert all(name.isidentifier() for name in table["columns"])


def test_block_for_a_name_that_begins_with_a_space():
    block = inspect_file(b"t,x\n1,2.5\n2,3.5\n", " run.csv", FileOptions()).tables_block()
    assert results(block, {" run.csv": "t,x\n1,2.5\n2,3.5\n"})["columns"]["data.x"]["values"] == [2.5, 3.5]
