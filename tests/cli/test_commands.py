"""The commands, as a user or a CI job calls them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml

import reportgen
from reportgen.cli.main import run

from helpers import CYLINDER, EXAMPLES, PENDULUM, ROOT


def test_version(cli):
    assert cli("--version").out == f"reportgen {reportgen.__version__}\n"


def test_results_as_text_and_as_json(cli, write):
    assert "rho = (2360 ± 58) kg/m³" in cli("results", write("lab.yaml", CYLINDER)).out
    assert json.loads(cli("results", "lab.yaml", "--json").out) == reportgen.analyse("lab.yaml").to_dict()


@pytest.mark.parametrize("command", [["results"], ["build", "--format", "html"]])
@pytest.mark.parametrize(("value", "lax", "strict"), [("1 ± 0.5", 0, 0), ("1", 0, 1), ("one", 2, 2)])
def test_exit_status(cli, write, command, value, lax, strict):
    write("lab.yaml", f"measurements:\n  x: {value}")
    assert (cli(*command, "lab.yaml").status, cli(*command, "lab.yaml", "--strict").status) == (lax, strict)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["build", "lap.yaml"], "did you mean 'lab.yaml'"),
        (["build", "lab.yaml", "-o", "lab.odt"], ".pdf, .html, .docx or .tex"),
        (["build", "lab.yaml", "-o", "lab.pdf", "--format", "html"], "--format"),
        (["build", "lab.yaml", "--template", "."], "no template"),
        (["build", "data.csv"], "new lab.yaml --data data.csv"),
        (["results", "."], "no file"),
        (["serve", "lap.yaml"], "did you mean"),
        (["extract", "lab.yaml"], "holds no experiment"),
        (["bulid"], "No such command"),
    ],
)
def test_bad_usage(cli, write, arguments, said):
    write("data.csv", "x\n1\n")
    write("lab.yaml", CYLINDER)
    finished = cli(*arguments)
    assert (finished.status, finished.out) == (2, "") and said in finished.err


def test_a_failed_build_leaves_the_earlier_report(cli, write):
    old = write("lab.html", "earlier")
    assert cli("build", write("lab.yaml", CYLINDER + "  oops: M + h"), "-o", old).status == 2
    assert old.read_text() == "earlier"


def test_no_output_overwrites_an_input(cli, write):
    data = write("data.html", "x\n1\n2\n")
    finished = cli("build", write("lab.yaml", "tables: {t: {file: data.html, columns: [x]}}"), "-o", data)
    assert finished.status == 2 and "input" in finished.err
    assert data.read_text() == "x\n1\n2\n"


def test_several_files_get_an_index_and_a_bad_one_stops_no_other(cli, write):
    files = [write("a/lab.yaml", CYLINDER), write("bad.yaml", "oops: 1"), write("b/lab.yaml", CYLINDER)]
    assert cli("build", *files, "-o", "site", "--format", "html").status == 2
    assert sorted(path.name for path in Path("site").iterdir()) == ["a-lab.html", "b-lab.html", "index.html"]
    assert 'href="./b-lab.html"' in Path("site/index.html").read_text("utf-8")


@pytest.mark.parametrize("kind", ["html", "pdf"])
def test_extract_gives_the_sources_back(cli, write, kind, request):
    if kind == "pdf":
        request.getfixturevalue("pango")
    files = {
        "lab.yaml": b"tables: {t: {file: raw/d.csv, columns: [x]}}\r\n",
        "raw/d.csv": "x (µm)\n1\n2\n".encode("utf-16"),
    }
    for name, content in files.items():
        write(name, content)
    cli("build", "lab.yaml", "--format", kind)
    assert cli("extract", f"lab.{kind}", "-o", "back").status == 0
    assert {name: Path("back", name).read_bytes() for name in files} == files
    write("back/lab.yaml", "edited")
    assert cli("extract", f"lab.{kind}", "-o", "back").status == 2
    assert Path("back/lab.yaml").read_text() == "edited"
    cli("build", "lab.yaml", "--format", kind, "--no-embed")
    assert "--no-embed" in cli("extract", f"lab.{kind}").err


def test_the_starter_builds_as_it_stands_and_is_never_overwritten(cli, write):
    assert cli("new", "lab").status == 0
    finished = cli("build", "lab.yaml", "--format", "html", "--strict")
    assert finished.status == 0 and finished.err.endswith("'Your name' is still in the report [stand-in]\n")
    write("lab.yaml", "mine")
    assert cli("new", "lab.yaml").status == 2
    assert Path("lab.yaml").read_text() == "mine"


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_a_copy_of_each_example_builds_with_no_warning(cli, example):
    assert cli("new", "mine/lab.yaml", "--example", example.stem).status == 0
    assert cli("build", "mine/lab.yaml", "--format", "html", "--strict").status == 0


def test_a_skeleton_from_a_data_file(cli, write):
    write("downloads/Raw Data.csv", "Time (s);Position: x (cm)\n0,0;1,1\n1,0;2,9\n2,0;5,0\n")
    assert cli("new", "lab/lab.yaml", "--data", "downloads/Raw Data.csv").status == 0
    columns = reportgen.analyse("lab/lab.yaml").to_dict()["columns"].values()
    assert [(column["unit"], column["values"]) for column in columns] == [("s", [0, 1, 2]), ("cm", [1.1, 2.9, 5])]
    before, _, fit = Path("lab/lab.yaml").read_text("utf-8").partition("# fits:")
    assert reportgen.analyse(write("lab/lab.yaml", before + "fits:" + fit.replace("# ", ""))).to_dict()["fits"]


def test_inspect_prints_a_block_to_paste(cli, write):
    printed = cli("inspect", write("d.csv", "t (s);x (m)\n1,5;2\n2,5;3\n")).out
    assert "semicolon" in printed
    columns = reportgen.analyse(write("lab.yaml", printed[printed.index("tables:") :])).to_dict()["columns"]
    assert [column["values"] for column in columns.values()] == [[1.5, 2.5], [2, 3]]


@pytest.mark.parametrize("source", [*EXAMPLES, ROOT / "templates/starter.yaml"], ids=lambda path: path.stem)
def test_examples_validate_against_the_schema(cli, source):
    schema = json.loads(cli("schema").out)
    jsonschema.validate(json.loads(json.dumps(yaml.safe_load(source.read_bytes()), default=str)), schema)
    assert all(entry["description"] for entry in schema["properties"].values())


def test_the_schema_catches_a_misspelt_key(cli):
    with pytest.raises(jsonschema.ValidationError, match="resolutoin"):
        jsonschema.validate({"instruments": {"ruler": {"resolutoin": "1 mm"}}}, json.loads(cli("schema").out))


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [(["--help"], {"numpy", "scipy", "matplotlib"}), (["results", "lab.yaml"], {"matplotlib", "weasyprint"})],
)
def test_heavy_libraries_wait_until_they_are_needed(write, arguments, unwanted):
    write("lab.yaml", PENDULUM)
    script = f"import sys, reportgen.cli.main as m; assert m.run({arguments}) == 0; print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-X", "utf8", "-c", script], check=True, capture_output=True).stdout
    assert unwanted.isdisjoint(printed.decode().split())


def test_a_pattern_is_expanded_where_the_shell_does_not(write, monkeypatch):
    class Windows:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    write("a.yaml", CYLINDER), write("b.yaml", CYLINDER)
    monkeypatch.setattr("click.core.os", Windows())
    monkeypatch.setattr("sys.argv", ["reportgen", "build", "*.yaml", "--format", "html"])
    assert run() == 0 and Path("a.html").exists() and Path("b.html").exists()
