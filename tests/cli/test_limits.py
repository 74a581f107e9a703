"""Input past a limit is refused, within a cap on memory and processor time."""

import io
import os
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import PIL.Image
import pytest

from helpers import COMMAND, CYLINDER

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")


def capped(*arguments, file_bytes=None):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
        if file_bytes:
            resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))

    return subprocess.run([*COMMAND, *arguments], preexec_fn=cap, capture_output=True, encoding="utf-8")


def huge_picture():
    file = io.BytesIO()
    PIL.Image.new("1", (9000, 9000)).save(file, "PNG")
    return file.getvalue()


def nested_svg():
    levels = "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * 10 + "</g>" for n in range(12))
    return f'<svg xmlns="http://www.w3.org/2000/svg"><path id="g0"/>{levels}</svg>'


ALIASES = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12))
TABLE, IMAGE = "tables: {t: {file: data, columns: {x: {from: 1}}}}", "text: {aim: '![](data)'}"
PAST_A_LIMIT = {
    "file size": ("#" * 3_000_000, None, "larger than 2 MB"),
    "nesting": ("a: " + "[" * 500 + "]" * 500, None, "levels deep"),
    "aliases": (ALIASES, None, "aliases"),
    "formula": ("formulas:\n  y: " + "1 + " * 5000 + "1", None, "longer than"),
    "derivative": (f"measurements: {{x: 1 ± 1}}\nformulas: {{y: {'tan(x * ' * 38}x{')' * 38}}}", None, "too intricate"),
    "power": ("formulas: {y: 9^9^9^9}", None, "no finite value"),
    "power of a measurement": ("measurements: {x: 2 ± 1}\nformulas: {y: (9 * x)^9^9^9}", None, "no finite value"),
    "power of a unit": ("constants: {x: 2 m}\nformulas: {y: x^9^9}", None, "power"),
    "exponent": ("constants: {x: 1e9999}", None, "too large"),
    "draws": ("measurements: {x: {value: 1 ± 1, monte_carlo: 1e12}}", None, "draws"),
    "exclusion": ("measurements: {x: {readings: [1, 2], exclude: {readings: 1-9999999, reason: x}}}", None, "no rows"),
    "rows": (TABLE, lambda: b"1\n" * 3_000_000, "rows"),
    "columns": (TABLE, lambda: (b"1," * 50_000 + b"\n") * 3, "columns"),
    "pixels": (IMAGE, huge_picture, "pixels"),
    "references": (IMAGE, nested_svg, "too complex"),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_refusal(write, limit):
    text, data, said = PAST_A_LIMIT[limit]
    write("lab.yaml", text)
    write("data", data() if data else b"")
    finished = capped("build", "lab.yaml", "--format", "html")
    assert finished.returncode == 2 and said in finished.stderr and "Traceback" not in finished.stderr


def test_an_archive_is_not_unpacked_past_the_limit(write):
    with zipfile.ZipFile("class.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("good/lab.yaml", CYLINDER)
        archive.writestr("bomb/lab.yaml", TABLE)
        with archive.open("bomb/data", "w") as member:
            for _ in range(150):
                member.write(b"1\n" * 500_000)
    printed = capped("check", "class.zip").stdout
    assert "larger than 100 MB" in printed and "1 pass, 0 fail, 1 error" in printed


@pytest.mark.parametrize("name", ["../secret.csv", "link.csv", "up/secret.csv", "{folder}/secret.csv"])
def test_nothing_is_read_outside_the_folder_without_the_flag(cli, write, tmp_path, name):
    write("secret.csv", "x\n1\n2\n")
    source = write("own/lab.yaml", f"tables: {{t: {{file: {name.format(folder=tmp_path)}, columns: [x]}}}}")
    Path("own/link.csv").symlink_to("../secret.csv")
    Path("own/up").symlink_to("..")
    assert "--allow-outside" in cli("results", source).err
    assert cli("results", source, "--allow-outside").status == 0
    assert "outside the experiment's folder" in cli("check", source).out


def test_a_full_disk_leaves_the_earlier_report_and_no_draft(write, tmp_path):
    write("lab.yaml", CYLINDER)
    write("lab.html", "earlier")
    finished = capped("build", "lab.yaml", "--format", "html", file_bytes=10_000)
    assert finished.returncode == 2 and "cannot be written" in finished.stderr
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == {
        "lab.yaml": CYLINDER,
        "lab.html": "earlier",
    }


def test_an_interrupt_while_writing_leaves_no_draft(cli, write, tmp_path, monkeypatch):
    def interrupted(path, content):
        path.touch()
        raise KeyboardInterrupt

    write("lab.yaml", CYLINDER)
    monkeypatch.setattr(Path, "write_bytes", interrupted)
    assert cli("build", "lab.yaml", "--format", "html").status == 130
    assert [path.name for path in tmp_path.iterdir()] == ["lab.yaml"]


def wait_for(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    return None


def group_of(leader):
    """The living processes that it started, and itself."""
    members = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, group = status.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        members += [status] * (int(group) == leader and state != "Z")
    return members


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL] if sys.platform == "linux" else [])
def test_a_stopped_check_leaves_no_worker(write, sent):
    for index in range(3000):
        write(f"class/{index}.yaml", CYLINDER)
    command = [*COMMAND, "check", "class", "-o", "marks", "--jobs", "2"]

    def as_in_a_terminal():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, preexec_fn=as_in_a_terminal, stderr=subprocess.PIPE) as process:
        assert wait_for(lambda: len(group_of(process.pid)) == 3)
        process.send_signal(sent)
        assert b"Traceback" not in process.stderr.read()
    assert wait_for(lambda: not group_of(process.pid))
    assert not Path("marks").exists()
