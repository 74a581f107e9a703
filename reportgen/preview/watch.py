"""Rebuild whenever one of the report's inputs is saved."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import watchfiles

from reportgen.preview.stamps import Stamps, stamps
from reportgen.preview.state import Preview


def watch(preview: Preview, stop: threading.Event, built: Callable[[], None]) -> None:
    """Folders are watched, since editors save by replacing a file.

    Events only say when to look; the files' own stamps decide, so a save during a build is never missed.
    """
    logging.getLogger("watchfiles").setLevel(logging.ERROR)
    seen: Stamps = {}

    def rebuild_if_changed() -> None:
        nonlocal seen
        while (before := stamps(preview.inputs)) != seen and not stop.is_set():
            preview.rebuild()
            seen = {path: before.get(path, stamp) for path, stamp in stamps(preview.inputs).items()}
            built()

    while not stop.is_set():
        rebuild_if_changed()
        folders = _folders(preview.inputs)
        pace: dict[str, Any] = {"debounce": 200, "step": 15, "rust_timeout": 500}  # milliseconds
        with suppress(OSError):  # a folder vanished; the next round watches its parent
            for _ in watchfiles.watch(
                *folders, watch_filter=None, stop_event=stop, yield_on_timeout=True, recursive=False, **pace
            ):
                rebuild_if_changed()
                if _folders(preview.inputs) != folders:
                    break
        stop.wait(0.1)


def _folders(files: set[Path]) -> set[Path]:
    return {next(folder for folder in file.parents if folder.is_dir()) for file in files}
