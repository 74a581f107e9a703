"""The manual's snippets run, in the order of their page, and print what it shows.

A block with `title="NAME"` is saved under that name. Any other YAML block must be a valid experiment.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

import reportgen
from reportgen.cli.main import commands
from reportgen.experiment.schema import EXPERIMENT
from reportgen.experiment.syntax.keys import json_schema
from reportgen.grading.rubric_keys import RUBRIC

from helpers import CYLINDER, EXAMPLES, ROOT

PAGES = {path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
BLOCK = re.compile(r'^```(\w+)(?: title="(.*)")?\n((?s:.*?))^```', re.M)


@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if re.search("```(yaml|console)", text)])
def test_snippets(name, cli, write, pango, capsys):
    shutil.copytree(ROOT / "example_class", "example_class")
    for language, title, body in BLOCK.findall(PAGES[name]):
        if title:
            write(title, body)
        elif language == "yaml":
            assert reportgen.analyse(write("snippet.yaml", body)).warnings == []
        elif language == "python":
            exec(body)
            assert "±" in capsys.readouterr().out
        elif language == "console":
            for command, shown in re.findall(r"^\$ reportgen (.*)\n((?:[^$].*\n)*)", body, re.M):
                finished = cli(*shlex.split(command, comments=True))
                assert finished.status == command.startswith("check"), finished.err
                assert [line for line in shown.splitlines() if line not in finished.out] == []


def test_the_workflow_builds_a_repositorys_reports(cli, write, pango):
    (body,) = [body for _, title, body in BLOCK.findall(PAGES["commands.md"]) if title.endswith(".yml")]
    steps = [step.get("run", "") for step in yaml.safe_load(body)["jobs"]["build"]["steps"]]
    (command,) = [step.replace("*", "one").split()[1:] for step in steps if step.startswith("reportgen")]
    write("labs/one.yaml", CYLINDER)
    assert cli(*command).status == 0 and Path("reports/one.pdf").exists()


@pytest.mark.parametrize("section", [EXPERIMENT, RUBRIC])
def test_every_key_is_documented(section):
    keys = set(re.findall(r"'(\w+)': \{'description': ['\"]", str(json_schema(section, ""))))
    assert len(keys) > 40
    assert keys <= set(re.findall(r"\w+", " ".join(PAGES.values())))


def test_every_command_and_example_is_documented():
    assert [name for name in commands.commands if f"| `{name}" not in PAGES["commands.md"]] == []
    assert [path.stem for path in EXAMPLES if f"`{path.stem}`" not in " ".join(PAGES.values())] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", PAGES[name]))
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([\w-]*)\)", prose):
        assert (ROOT / ("" if name == "README.md" else "docs") / target).exists()
        headings = re.findall(r"(?m)^#+ (.*)", PAGES.get(Path(target).name or name, ""))
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]
