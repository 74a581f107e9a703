import os
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads; the tests already use every core

import pytest

from reportgen import ExperimentError
from reportgen.cli.main import run
from reportgen.report.render.pdf import load_weasyprint

from helpers import lacking, program


@dataclass
class Finished:
    status: int
    out: str
    err: str


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file in the test's own folder, which is also the current one."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode())
        return path

    return write


@pytest.fixture
def cli(write, capsys):
    def cli(*arguments):
        status = run([str(argument) for argument in arguments])
        return Finished(status, *capsys.readouterr())

    return cli


@pytest.fixture(scope="session")
def pango():
    try:
        load_weasyprint()
    except ExperimentError:
        lacking("Pango")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = program("chromium")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=quiet)
        yield browser
        browser.close()


@pytest.fixture
def page(browser):
    """Any script error or blocked load fails the test."""
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
    yield page
    page.close()
    assert faults == []
