"""A web application served to this computer alone, until it is interrupted."""

from __future__ import annotations

import os
import socket
import threading
import webbrowser
from contextlib import suppress

import uvicorn
from starlette.types import ASGIApp

from reportgen.errors import Location, error_at


def listen(port: int) -> socket.socket:
    """A socket on the loopback address. Port 0 is any free one."""
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        message = f"port {port} cannot be used: {os.strerror(error.errno or 0)}"
        raise error_at(Location("reportgen"), message, "leave --port out, and a free one is chosen") from None


def serve_until_stopped(application: ASGIApp, listener: socket.socket, what: str, open_browser: bool) -> None:
    address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
    config = uvicorn.Config(application, log_level="critical", lifespan="off", ws="none", timeout_graceful_shutdown=3)
    print(f"{what} is at {address} (stop it with Ctrl+C)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with listener, suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
