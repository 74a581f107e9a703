"""Run the marking page on the loopback address until it is interrupted."""

from __future__ import annotations

from contextlib import closing

from reportgen.grading.marking.app import application
from reportgen.grading.marking.desk import Desk
from reportgen.grading.marking.reports import Reports
from reportgen.loopback import listen, serve_until_stopped


def serve(desk: Desk, port: int, open_browser: bool, timeout: float) -> None:
    with closing(Reports(timeout)) as reports:
        serve_until_stopped(application(desk, reports), listen(port), "The marking page", open_browser)
