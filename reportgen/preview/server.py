"""Run the preview on the loopback address until it is interrupted."""

from __future__ import annotations

import threading
from pathlib import Path

from reportgen.experiment.load import folder_of
from reportgen.loopback import listen, serve_until_stopped
from reportgen.preview.app import application
from reportgen.preview.state import Preview
from reportgen.preview.watch import watch
from reportgen.report.build import Options


def serve(source: Path, options: Options, port: int, open_browser: bool) -> None:
    folder_of(source)  # a misspelt name should fail here, not in the browser
    listener = listen(port)
    preview, stop = Preview(source, options), threading.Event()

    def built() -> None:
        errors = [message for message in preview.snapshot.messages if message["level"] == "error"]
        print(f"{errors[0]['place']}: {errors[0]['text']}" if errors else "Rebuilt.", flush=True)

    watcher = threading.Thread(target=watch, args=(preview, stop, built), daemon=True)
    watcher.start()
    serve_until_stopped(application(preview), listener, f"The preview of {source.name}", open_browser)
    stop.set()
    watcher.join(5)
