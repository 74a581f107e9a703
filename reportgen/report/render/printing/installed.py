"""Where each system keeps Edge, Chrome and Chromium."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from reportgen.errors import Location, error_at

SETTING = "REPORTGEN_BROWSER"
_COMMANDS = ("google-chrome-stable", "google-chrome", "chromium", "chromium-browser", "microsoft-edge-stable",
             "microsoft-edge", "chrome", "msedge")  # fmt: skip
_WINDOWS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe",
            "Chromium/Application/chrome.exe")  # fmt: skip
_WINDOWS_ROOTS = ("PROGRAMFILES(X86)", "PROGRAMFILES", "PROGRAMW6432", "LOCALAPPDATA")
_MAC = ("Google Chrome", "Microsoft Edge", "Chromium")
_MAC_ROOTS = ("/Applications", "~/Applications")
_LINUX = ("/opt/google/chrome/chrome", "/opt/microsoft/msedge/msedge", "/usr/bin/chromium", "/snap/bin/chromium")


def installed_browsers() -> list[Path]:
    """The browsers that can print, the likeliest first; or the one that the setting names."""
    if chosen := os.environ.get(SETTING, "").strip('"'):
        path = Path(shutil.which(chosen) or chosen)
        if not path.is_file():
            fix = "give the full path of the program of Edge, Chrome or Chromium, or unset it"
            raise error_at(Location("reportgen"), f"{SETTING} names '{chosen}', which is not there", fix)
        return [path.absolute()]
    found: dict[Path, Path] = {}
    for path in _usual_places():
        if os.path.isfile(path):  # noqa: PTH113, since Path.is_file raises for a folder that may not be read
            found.setdefault(path.resolve(), path)
    return list(found.values())


def _usual_places() -> Iterator[Path]:
    system: str = sys.platform
    if system == "win32":
        roots = [root for name in _WINDOWS_ROOTS if (root := os.environ.get(name))]
        yield from (Path(root, program) for program in _WINDOWS for root in roots)
    elif system == "darwin":
        roots = [os.path.expanduser(root) for root in _MAC_ROOTS]  # noqa: PTH111, which raises without a home
        yield from (Path(root, f"{name}.app/Contents/MacOS/{name}") for name in _MAC for root in roots)
    # Not shutil.which, which on Windows looks in the current folder first: that may be a submission's.
    folders = [Path(folder) for folder in os.get_exec_path() if Path(folder).is_absolute()]
    yield from (folder / (name + ".exe" * (system == "win32")) for name in _COMMANDS for folder in folders)
    if system not in ("win32", "darwin"):
        yield from map(Path, _LINUX)


def scratch_place(browser: Path) -> Path | None:
    """Where the browser can read and write, if not in the temporary folder: a snap has one of its own."""
    if browser.name not in ("chromium", "chromium-browser") or not _is_snap(browser):
        return None
    place = Path.home() / "snap" / "chromium" / "common"
    place.mkdir(parents=True, exist_ok=True)
    return place


def _is_snap(browser: Path) -> bool:
    with browser.open("rb") as program:
        start = program.read(4096)
    return browser.resolve().name == "snap" or (start.startswith(b"#!") and b"/snap/bin/chromium" in start)
