"""What format 1 released keeps working: its JSON, flags, Python calls, templates and embedded sources."""

import csv
import inspect
import json
import re
import shutil
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

import reportgen
from reportgen.cli.main import commands

RELEASE = Path(__file__).parent / "format_1"
EXAMPLES = sorted(path.stem for path in (RELEASE / "examples").glob("*.yaml"))
# Paths into the pinned JSON whose released value was wrong, each with the reason.
CORRECTED = {}


def pinned(name):
    return json.loads((RELEASE / "expected" / name).read_text("utf-8"))


def changes(old, new, path):
    """Where `new` lacks or alters something of `old`. Messages are for people, and may be reworded."""
    if path.endswith("/message") or any(fnmatchcase(path, pattern) for pattern in CORRECTED):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from changes(old[key], new.get(key, "(missing)"), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from changes(*pair, f"{path}/{index}")
    elif new != (pytest.approx(old, rel=1e-6, abs=1e-12) if isinstance(old, float) else old):
        yield f"{path}: {old!r} became {new!r}"


@pytest.fixture
def release(write):
    """A copy of the release as the current folder."""
    shutil.copytree(RELEASE, ".", dirs_exist_ok=True)


def test_a_change_is_noticed_and_an_addition_is_not():
    old = {"a": [1.0, {"b": "x"}], "c": None}
    assert list(changes(old, {"a": [1.0, {"b": "x", "new": 1}], "c": None}, "")) == []
    assert len(list(changes(old, {"a": [1.001, {"b": "y"}]}, ""))) == 3


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_its_json(name, cli, release):
    finished = cli("results", f"examples/{name}.yaml", "--json", "--strict")
    assert finished.status == 0
    old, new = pinned(f"{name}.json"), json.loads(finished.out)
    assert list(changes(old | {"advice": []}, new | {"advice": []}, name)) == []
    assert all(set(entry) >= {"code", "message", "line", "file"} for entry in new["advice"])


def test_the_class_gives_its_json_and_files(cli, release):
    finished = cli("check", "class/submissions", "--rubric", "class/rubric.yaml", "--json", "-o", "out", "--jobs", "1")
    assert finished.status == 1
    assert list(changes(pinned("class.json"), json.loads(finished.out), "class")) == []
    assert [name for name in pinned("class_files.json") if not Path("out", name).is_file()] == []
    old, new = (
        list(csv.reader(Path(folder, "gradebook.csv").read_text("utf-8-sig").splitlines()))
        for folder in ("expected", "out")
    )
    assert list(changes(old, [row[: len(old[0])] for row in new], "gradebook")) == []


@pytest.mark.parametrize(("name", "flags"), pinned("flags.json").items())
def test_a_command_keeps_its_flags(name, flags):
    now = {flag: parameter for parameter in commands.commands[name].params for flag in parameter.opts}
    for flag, choices in flags.items():
        assert flag in now
        assert set(choices) <= set(getattr(now[flag].type, "choices", ()))


@pytest.mark.parametrize("flags", [[], ["--rubric"]])
def test_the_schemas_keep_their_keys(flags, cli):
    assert set(pinned("keys.json")["rubric" if flags else "experiment"]) <= set(
        re.findall(r'"(\w+)": \{\s*"description": "', cli("schema", *flags).out)
    )


def test_the_python_calls(release):
    found = reportgen.analyse(path=Path("examples/pendulum.yaml"), allow_outside=False).to_dict()
    assert list(changes(pinned("pendulum.json")["quantities"], found["quantities"], "pendulum/quantities")) == []
    options = {"format": "html", "language": "de", "template": None, "embed": False, "allow_outside": True}
    assert reportgen.build("embedded/wire.yaml", "out", **options) == Path("out/wire.html")
    assert "Ergebnis" in Path("out/wire.html").read_text("utf-8")
    assert list(inspect.signature(reportgen.build).parameters)[:2] == ["path", "output"]
    Path("bad.yaml").write_text("formulas:\n  a: b\n")
    with pytest.raises(reportgen.ExperimentError) as caught:
        reportgen.analyse("bad.yaml")
    (problem,) = caught.value.problems
    assert (problem.location.line, "'b'" in problem.message, bool(problem.fix)) == (2, True, True)


def test_the_course_template(cli, release):
    assert cli("build", "embedded/wire.yaml", "-o", "a.html", "--template", "examples/course_template").status == 0
    page = Path("a.html").read_text("utf-8")
    assert 'class="cover"' in page and "letter" in page


@pytest.mark.parametrize("kind", ["html", "tex"])
def test_every_documented_block_and_variable(kind, cli, release):
    finished = cli("build", "examples/pendulum.yaml", "-o", f"a.{kind}", "--template", "every_block")
    assert finished.status == 0, finished.err
    template = Path(f"every_block/report.{kind}").read_text("utf-8").split("\n", 1)[1]
    page = Path(f"a.{kind}").read_text("utf-8")
    assert [word for word in re.findall(r"[A-Z_]{4,}", template) if not re.search(rf"{word}\b", page)] == []
    assert kind == "tex" or all(f"SECTION {key} " in page for key in ("aim", "data", "analysis", "conclusions"))


@pytest.mark.parametrize("report", ["wire.pdf", "wire.html"])
def test_a_released_report_opens_whole(report, cli, release):
    def files(folder):
        return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}

    assert cli("extract", f"expected/{report}", "-o", "back").status == 0
    assert files("back") == files("embedded")
    finished = cli("check", f"expected/{report}", "--json", "--jobs", "1")
    assert [(one["status"], one["score"]) for one in json.loads(finished.out)["submissions"]] == [("pass", 100)]
