"""Finding an engine, and running a browser safely. Windows and macOS are simulated, with stand-ins for programs."""

import builtins
import contextlib
import ctypes.macholib.dyld
import http.server
import io
import os
import sys
import tempfile
import threading
import time
from pathlib import Path

import pytest
from pypdf import PdfReader, PdfWriter

from reportgen import ExperimentError
from reportgen.report.render.pdf import load_engine, render_pdf
from reportgen.report.render.printing import headless, installed, pango
from reportgen.report.render.printing.browser import Browser

from helpers import CYLINDER, program

posix = pytest.mark.skipif(os.name != "posix", reason="the stand-ins are scripts")
PRINTS = "Path(output).write_bytes(PDF)"


def on_import_of_weasyprint(monkeypatch, action):
    def importing(name, *rest, real=builtins.__import__, **more):
        if name == "weasyprint":
            action()
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real(name, *rest, **more)

    monkeypatch.setattr(builtins, "__import__", importing)


@pytest.fixture
def without_pango(monkeypatch):
    on_import_of_weasyprint(monkeypatch, lambda: None)


@pytest.fixture
def bare(monkeypatch, tmp_path):
    """A computer without browsers, whose usual places are in the test's folder."""
    monkeypatch.delenv(installed.SETTING, raising=False)
    monkeypatch.setattr(installed, "_LINUX", ())
    monkeypatch.setattr(installed, "_MAC_ROOTS", (str(tmp_path / "Applications"), "~/Applications"))
    for name in ("PATH", "HOME", *installed._WINDOWS_ROOTS):
        monkeypatch.setenv(name, str(tmp_path / name))


@pytest.fixture
def stand_in(tmp_path):
    def stand_in(name, body, producer="Skia/PDF m140"):
        writer, file, path = PdfWriter(), io.BytesIO(), tmp_path / name
        writer.add_blank_page(595, 842)
        writer.add_metadata({"/Producer": producer})
        writer.write(file)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(
            f"#!{sys.executable}\nimport os, sys, time\nfrom pathlib import Path\nPDF = {file.getvalue()!r}\n"
            f"output = sys.argv[-2].partition('=')[2]\n{body}\n"
        )
        path.chmod(0o755)
        return path

    return stand_in


@pytest.fixture
def scratch(monkeypatch, tmp_path):
    (folder := tmp_path / "scratch é #1").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def running(word):
    """The processes whose command line holds the word, once those that were killed have had time to go."""
    for _ in range(100):
        found = []
        for path in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                found += [path] * (str(word).encode() in path.read_bytes())
        if not found:
            break
        time.sleep(0.02)
    return found


@pytest.mark.parametrize(
    ("system", "place"),
    [
        ("win32", "PROGRAMFILES(X86)/Microsoft/Edge/Application/msedge.exe"),
        ("win32", "PROGRAMFILES/Google/Chrome/Application/chrome.exe"),
        ("win32", "LOCALAPPDATA/Google/Chrome/Application/chrome.exe"),
        ("darwin", "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
        ("darwin", "HOME/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge"),
        ("linux", "PATH/chromium-browser"),
    ],
)
def test_each_systems_usual_places(bare, stand_in, monkeypatch, system, place):
    path = stand_in(place, PRINTS)
    monkeypatch.setattr("sys.platform", system)
    assert installed.installed_browsers() == [path]


def test_a_program_in_the_current_folder_is_not_run(bare, write, monkeypatch):
    write("chromium", "")
    monkeypatch.setenv("PATH", f".{os.pathsep}")
    assert installed.installed_browsers() == []


def test_the_setting_names_a_browser(bare, stand_in, monkeypatch):
    monkeypatch.setenv(installed.SETTING, str(path := stand_in("brave", PRINTS)))
    assert installed.installed_browsers() == [path]
    path.unlink()
    with pytest.raises(ExperimentError, match=r"REPORTGEN_BROWSER names .*brave"):
        load_engine("browser")


def test_a_snap_works_in_its_own_folder(bare, stand_in, tmp_path):
    wrapper = stand_in("PATH/chromium-browser", "os.execv('/snap/bin/chromium', sys.argv)")
    assert installed.scratch_place(wrapper) == tmp_path / "HOME/snap/chromium/common"
    assert installed.scratch_place(stand_in("PATH/chromium", PRINTS)) is None


@pytest.mark.parametrize(
    ("system", "engine", "fix"),
    [
        ("linux", "auto", "apt install libpango"),
        ("darwin", "auto", "install Chrome"),
        ("win32", "auto", "install Edge"),
        ("linux", "browser", "apt install chromium"),
        ("darwin", "weasyprint", "brew install pango"),
        ("win32", "weasyprint", "pacman"),
    ],
)
def test_with_no_engine_the_fix_is_the_systems_own(without_pango, bare, monkeypatch, system, engine, fix):
    monkeypatch.setattr("sys.platform", system)
    with pytest.raises(ExperimentError, match=f"(?s){fix}.*--format html"):
        load_engine(engine)


def test_with_no_engine_html_still_works(without_pango, bare, cli, write):
    assert cli("build", write("lab.yaml", CYLINDER), "-o", "lab.html").status == 0
    assert cli("build", "lab.yaml").status == 2


def test_a_mac_finds_pango_in_homebrews_folder(monkeypatch, write):
    library, found = write("homebrew/lib/libpango-1.0.dylib", "").absolute(), []
    assert pango._MAC_LIBRARIES[0] == "/opt/homebrew/lib"
    monkeypatch.setattr(pango, "_MAC_LIBRARIES", (str(library.parent),))
    monkeypatch.setattr("sys.platform", "darwin")
    on_import_of_weasyprint(monkeypatch, lambda: found.append(ctypes.macholib.dyld.dyld_find(library.name)))
    before = dict(os.environ)
    pango.imported_weasyprint()
    assert found == [str(library)] and os.environ == before


@pytest.mark.parametrize(("user", "unconfined"), [(0, True), (1000, False)])
def test_only_root_goes_without_the_sandbox(monkeypatch, tmp_path, user, unconfined):
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    assert ("--no-sandbox" in headless.command(Path("chrome"), tmp_path)) == unconfined
    monkeypatch.delattr(os, "geteuid")  # as on Windows
    assert "--no-sandbox" not in headless.command(Path("msedge.exe"), tmp_path)


@posix
def test_a_browser_that_hangs_is_ended_with_its_children(stand_in, scratch, monkeypatch):
    monkeypatch.setattr(headless, "SECONDS", 0.5)
    with pytest.raises(ExperimentError, match=r"did not finish within 0\.5 s"):
        Browser([stand_in("chrome", "os.fork(); time.sleep(60)")]).lay_out("<p>text")
    assert running(scratch) == [] and list(scratch.iterdir()) == []


@posix
@pytest.mark.parametrize(
    "body",
    [f"{PRINTS}; time.sleep(60)", f"os.fork() and sys.exit(); time.sleep(0.1); {PRINTS}"],
    ids=["stays", "leaves"],
)
def test_a_browser_may_stay_after_printing_or_leave_before(stand_in, scratch, monkeypatch, body):
    monkeypatch.setattr(headless, "_GRACE", 1.0)
    assert Browser([stand_in("chrome", body)]).lay_out("<p>text").pages == 1
    assert running(scratch) == []


@posix
def test_on_windows_the_whole_tree_is_ended(stand_in, scratch, monkeypatch, tmp_path):
    stand_in("Windows/System32/taskkill.exe", f"Path({str(tmp_path / 'asked')!r}).write_text(' '.join(sys.argv[1:]))")
    monkeypatch.setenv("SYSTEMROOT", str(tmp_path / "Windows"))
    monkeypatch.setattr(headless, "SECONDS", 0.2)
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(headless.TooSlowError):
        headless.printed(stand_in("msedge.exe", "time.sleep(60)"), "<p>text")
    assert (tmp_path / "asked").read_text().startswith("/F /T /PID ")


@posix
def test_the_next_browser_is_tried_and_each_fault_is_told(stand_in):
    broken = stand_in("edge", "sys.exit('[1:FATAL:main.cc] Headless mode is disallowed')")
    assert Browser([broken, stand_in("chrome", PRINTS)]).lay_out("<p>text").pages == 1
    with pytest.raises(ExperimentError, match=r"edge could not print.*status 1: Headless mode is disallowed"):
        Browser([broken]).lay_out("<p>text")


@posix
def test_a_browser_too_old_for_page_numbers_says_so(stand_in):
    _, (complaint,) = Browser([stand_in("chrome", PRINTS, "Skia/PDF m120")]).lay_out("<p>text").write({})
    assert "120" in complaint and "page numbers" in complaint


def test_without_pango_a_browser_prints_the_page_and_nothing_else(without_pango, scratch, write):
    program("chromium")
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)

    secret = write("secret.html", "leaked").absolute().as_uri()
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        own = f"http://127.0.0.1:{server.server_port}/"
        page = f"""<meta http-equiv="refresh" content="0;url={secret}"><link rel="stylesheet" href="{own}a.css">
            <p>text</p><script>document.write("ran")</script><iframe src="{secret}"></iframe><img src="{own}a.png">"""
        content, _ = render_pdf(page, {"sources.zip": b"packed"})
        server.shutdown()
    reader = PdfReader(io.BytesIO(content))
    assert (reader.pages[0].extract_text().strip(), dict(reader.attachments)) == ("text", {"sources.zip": [b"packed"]})
    assert asked == [] and running(scratch) == [] and list(scratch.iterdir()) == []
