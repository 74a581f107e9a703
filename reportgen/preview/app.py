"""The preview's addresses. None of them names a file, so nothing but the report can be had."""

from __future__ import annotations

import asyncio
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from reportgen.errors import ExperimentError
from reportgen.preview.state import Preview
from reportgen.report.render.templating import Templates, shipped_source

_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_SHELL_POLICY = "default-src 'self'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; frame-ancestors 'self'"
_PATIENCE, _GLANCE = 2.0, 0.01  # seconds that a request for news is held, and between looks


def application(preview: Preview) -> Starlette:
    shell = Templates({}).render("preview.html", name=preview.source.name)

    def home(request: Request) -> Response:
        return HTMLResponse(shell, headers={**_HEADERS, "Content-Security-Policy": _SHELL_POLICY})

    def script(request: Request) -> Response:
        return Response(shipped_source("preview.js"), headers=_HEADERS, media_type="text/javascript")

    def report(request: Request) -> Response:
        return HTMLResponse(preview.snapshot.page, headers={**_HEADERS, "Content-Security-Policy": _REPORT_POLICY})

    def pdf(request: Request) -> Response:
        try:
            content = preview.pdf()
        except ExperimentError as error:
            return PlainTextResponse(str(error), 422, _HEADERS)
        name = f"attachment; filename*=UTF-8''{quote(preview.source.stem, errors='replace')}.pdf"
        return Response(content, headers={**_HEADERS, "Content-Disposition": name}, media_type="application/pdf")

    async def state(request: Request) -> Response:
        """Answers as soon as there is a build other than the one that the page has `seen`."""
        for _ in range(round(_PATIENCE / _GLANCE)):
            if str(preview.snapshot.version) != request.query_params.get("seen"):
                break
            await asyncio.sleep(_GLANCE)
        now = preview.snapshot
        return JSONResponse(
            {"version": now.version, "page": now.page_version, "messages": now.messages}, headers=_HEADERS
        )

    routes = {"/": home, "/preview.js": script, "/report": report, "/report.pdf": pdf, "/state": state}
    # A page elsewhere could otherwise point its own name at this address, and read the report.
    hosts = Middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])
    return Starlette(routes=[Route(path, endpoint) for path, endpoint in routes.items()], middleware=[hosts])
