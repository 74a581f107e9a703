"""Run the preview on the loopback address until it is interrupted."""

from __future__ import annotations

import os
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from reportgen.errors import Location, error_at
from reportgen.experiment.load import folder_of
from reportgen.preview.app import application
from reportgen.preview.state import Preview
from reportgen.preview.watch import watch
from reportgen.report.build import Options


def serve(source: Path, options: Options, port: int, open_browser: bool) -> None:
    folder_of(source)  # a misspelt name should fail here, not in the browser
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        message = f"port {port} cannot be used: {os.strerror(error.errno or 0)}"
        raise error_at(Location("reportgen"), message, "leave --port out, and a free one is chosen") from None
    preview, stop = Preview(source, options), threading.Event()

    def built() -> None:
        errors = [message for message in preview.snapshot.messages if message["level"] == "error"]
        print(f"{errors[0]['place']}: {errors[0]['text']}" if errors else "Rebuilt.", flush=True)

    watcher = threading.Thread(target=watch, args=(preview, stop, built), daemon=True)
    address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
    config = uvicorn.Config(
        application(preview), log_level="critical", lifespan="off", ws="none", timeout_graceful_shutdown=3
    )
    print(f"The preview of {source.name} is at {address} (stop it with Ctrl+C)", flush=True)
    watcher.start()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with listener, suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
    stop.set()
    watcher.join(5)
