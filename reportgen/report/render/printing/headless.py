"""One run of a browser without a window: a page in, a PDF out, and nothing left behind."""

from __future__ import annotations

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from reportgen.report.render.printing.installed import scratch_place

SECONDS = 90.0
_GRACE = 5.0  # for a browser to end after it has printed, or to print after its launcher has ended
_POLICY = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"
_FLAGS = """
    --headless --disable-gpu --no-first-run --no-default-browser-check --disable-extensions --disable-default-apps
    --disable-background-networking --disable-component-update --disable-sync --disable-quic --no-proxy-server
    --disable-breakpad --disable-crash-reporter --disable-dev-shm-usage --use-mock-keychain --password-store=basic
    --font-render-hinting=none --no-pdf-header-footer --print-to-pdf-no-header --generate-pdf-document-outline
"""


class BrowserError(Exception):
    """Why a browser printed nothing."""


class TooSlowError(BrowserError):
    pass


def printed(browser: Path, page: str) -> bytes:
    try:
        with tempfile.TemporaryDirectory(
            prefix="reportgen-", dir=scratch_place(browser), ignore_cleanup_errors=True
        ) as scratch:
            folder = Path(scratch).absolute()
            (folder / "page.html").write_text(_confined(page), encoding="utf-8", errors="replace")
            return _run(browser, folder)
    except OSError as error:
        raise BrowserError(error.strerror or str(error)) from None


def _confined(page: str) -> str:
    """The page under a policy that runs no script and loads nothing, whatever a course's template says.

    A refresh is no load, and would print another file, so a template's own http-equiv is switched off.
    """
    page = re.sub(r"(?i)(?<=[\s/\"'])http-equiv(?=\s*=\s*[\"']?\s*(?:r|&|content-security))", "data-equiv", page)
    return f'<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">{page}'


def command(browser: Path, folder: Path) -> list[str]:
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # as whom it refuses to start with its sandbox
    return [
        str(browser),
        *_FLAGS.split(),
        *["--no-sandbox"] * is_root,
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={folder / 'profile'}",
        f"--print-to-pdf={folder / 'page.pdf'}",
        (folder / "page.html").as_uri(),
    ]


def _run(browser: Path, folder: Path) -> bytes:
    output, log = folder / "page.pdf", folder / "log.txt"
    # Edge under a compatibility layer starts itself again, out of our reach.
    environment = {name: value for name, value in os.environ.items() if name != "__COMPAT_LAYER"}
    with log.open("wb") as messages:  # a pipe would stay open as long as any of its children
        process = subprocess.Popen(
            command(browser, folder),
            stdin=subprocess.DEVNULL,
            stdout=messages,
            stderr=messages,
            env=environment | {"BREAKPAD_DUMP_LOCATION": str(folder / "crashes")},
            start_new_session=True,
        )
    try:
        _wait(process, output)
    finally:
        _end(process)
    if not _is_complete(output):
        said = log.read_text(encoding="utf-8", errors="replace").strip().splitlines() or [""]
        last = next((line for line in said if "FATAL" in line), said[-1]).rpartition("] ")[2]
        raise BrowserError(f"it ended with status {process.returncode}" + f": {last[:200]}" * bool(last))
    return output.read_bytes()


def _wait(process: subprocess.Popen[bytes], output: Path) -> None:
    """Until the browser has printed and ended. Some print and then stay; some launchers end before it has printed."""
    deadline, is_settling = time.monotonic() + SECONDS, False
    while time.monotonic() < deadline:
        status, complete = process.poll(), _is_complete(output)
        if status is not None and (complete or status != 0):
            return
        if (complete or status is not None) and not is_settling:
            deadline, is_settling = time.monotonic() + _GRACE, True
        time.sleep(0.01)
    if not is_settling:
        raise TooSlowError(f"it did not finish within {SECONDS:g} s")


def _is_complete(output: Path) -> bool:
    try:
        with output.open("rb") as file:
            file.seek(-16, os.SEEK_END)
            return b"%%EOF" in file.read()
    except OSError:  # not there yet, or on Windows still locked
        return False


def _end(process: subprocess.Popen[bytes]) -> None:
    """End the browser with all the processes that it started."""
    with contextlib.suppress(OSError, subprocess.TimeoutExpired):
        if sys.platform != "win32":
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            taskkill = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "taskkill.exe")
            subprocess.run([taskkill, "/F", "/T", "/PID", str(process.pid)], capture_output=True, timeout=_GRACE)
    process.kill()
    process.wait()
