"""Importing WeasyPrint, which at once looks for Pango and the other libraries that it needs."""

from __future__ import annotations

import contextlib
import ctypes
import ctypes.util
import io
import os
import re
import sys
from collections.abc import Iterator
from types import ModuleType

_LIBRARY_PATH = "DYLD_FALLBACK_LIBRARY_PATH"
_MAC_LIBRARIES = ("/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib", "/usr/lib")  # Homebrew's two, and MacPorts'
_NEEDED = re.compile("gobject|pango|harfbuzz|fontconfig")
_OF_OTHER_SYSTEMS = re.compile(r"-[01]$|-0\.0$|\.dll$|\.dylib$")


def imported_weasyprint() -> ModuleType | None:
    """WeasyPrint, or None where it does not load, which is mostly for lack of Pango."""
    quiet = io.StringIO()  # it prints long advice of its own
    search = {"darwin": _in_homebrew, "linux": _without_compilers}.get(sys.platform, contextlib.nullcontext)
    try:
        with contextlib.redirect_stdout(quiet), contextlib.redirect_stderr(quiet), search():
            import weasyprint
    except (OSError, ImportError, AttributeError):  # the last is a Pango too old to have some function
        return None
    module: ModuleType = weasyprint
    return module


@contextlib.contextmanager
def _in_homebrew() -> Iterator[None]:
    """A Python from python.org does not look in Homebrew's folder, but ctypes reads this variable at each search."""
    before = os.environ.get(_LIBRARY_PATH)
    os.environ[_LIBRARY_PATH] = ":".join(filter(None, [before, *_MAC_LIBRARIES]))
    try:
        yield
    finally:
        del os.environ[_LIBRARY_PATH]
        if before is not None:
            os.environ[_LIBRARY_PATH] = before


@contextlib.contextmanager
def _without_compilers() -> Iterator[None]:
    """WeasyPrint tries each library under several names, and for each that fails ctypes runs ldconfig, gcc and ld."""
    thorough = ctypes.util.find_library

    def quick(name: str) -> str | None:
        if not _NEEDED.search(name):
            return thorough(name)
        if _OF_OTHER_SYSTEMS.search(name):
            return None
        file = f"lib{name}.so.{1 if name == 'fontconfig' else 0}"
        with contextlib.suppress(OSError):
            ctypes.CDLL(file)
            return file
        return None if "vector" in name else thorough(name)  # that one is optional, and rare

    ctypes.util.find_library = quick
    try:
        yield
    finally:
        ctypes.util.find_library = thorough
