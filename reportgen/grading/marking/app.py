"""The marking page's addresses. They name students by their place in the class, and never name a file."""

from __future__ import annotations

import json
import posixpath
import secrets
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from reportgen import limits
from reportgen.errors import ExperimentError, InputError
from reportgen.grading.marking.desk import ConflictError, Desk
from reportgen.grading.marking.reports import Reports
from reportgen.report.render.templating import Templates, shipped_source

_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_PAGE_POLICY = "default-src 'self'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
# Whatever comes from a student runs no script, and loads nothing.
_STUDENTS_POLICY = (
    "sandbox allow-same-origin; default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
    "frame-ancestors 'self'"
)
_TOKEN = "X-Reportgen-Token"
_LARGEST_WRITE = 200_000  # bytes


def application(desk: Desk, reports: Reports) -> Starlette:
    token, templates, words = secrets.token_urlsafe(24), Templates({}), desk.words
    phrases = {key.removeprefix("mark."): text for key, text in words.phrases.items() if key.startswith("mark.")}
    title = desk.checked.rubric.title or words["class.title"]
    shell = templates.render("marking.html", words=words, phrases=phrases, title=title, token=token)
    students_headers = {**_HEADERS, "Content-Security-Policy": _STUDENTS_POLICY}

    def index_of(request: Request) -> int:
        if (index := int(request.path_params["index"])) >= len(desk.submissions):
            raise HTTPException(404)
        return index

    def home(request: Request) -> Response:
        return HTMLResponse(shell, headers={**_HEADERS, "Content-Security-Policy": _PAGE_POLICY})

    def script(request: Request) -> Response:
        return Response(shipped_source("marking.js"), headers=_HEADERS, media_type="text/javascript")

    def student(request: Request) -> Response:
        return _answer(desk, index_of(request), lambda: None)

    def report(request: Request) -> Response:
        found = reports.of(desk.submissions[index_of(request)])
        wants_sources = "sources" in request.query_params
        page = found.page
        if wants_sources or not page:
            page = templates.render("sources.html", words=words, sources=found.sources, failed=not wants_sources)
        return HTMLResponse(page.encode(errors="replace"), headers=students_headers)

    def file(request: Request) -> Response:
        files, number = desk.submissions[index_of(request)].files, int(request.path_params["number"])
        try:
            content = files[number].read(limits.REPORT_BYTES)
        except (InputError, IndexError):
            raise HTTPException(404) from None
        name = f"attachment; filename*=UTF-8''{quote(posixpath.basename(files[number].name), errors='replace')}"
        headers = {**_HEADERS, "Content-Disposition": name, "Content-Security-Policy": "default-src 'none'"}
        return Response(content, headers=headers, media_type="application/octet-stream")

    async def save(request: Request) -> Response:
        if not _is_from_the_page(request, token):
            return PlainTextResponse(words["mark.stale"], 403, _HEADERS)
        index, wish = index_of(request), await _wish(request)
        return await run_in_threadpool(_answer, desk, index, lambda: _grant(desk, index, wish))

    routes = [
        Route("/", home),
        Route("/marking.js", script),
        Route("/students/{index:int}", student),
        Route("/students/{index:int}", save, methods=["POST"]),
        Route("/students/{index:int}/report", report),
        Route("/students/{index:int}/files/{number:int}", file),
    ]
    # A page elsewhere could otherwise point its own name at this address, and read the marks.
    hosts = Middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])
    return Starlette(routes=routes, middleware=[hosts])


def _is_from_the_page(request: Request, token: str) -> bool:
    """Any site can make a browser post here. Only the page knows the token, and only it has this origin."""
    headers = request.headers
    has_token = secrets.compare_digest(headers.get(_TOKEN, "").encode(), token.encode())
    return has_token and headers.get("Origin") == f"http://{headers.get('Host')}"


async def _wish(request: Request) -> Any:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > _LARGEST_WRITE:
            raise HTTPException(413)
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise HTTPException(400) from None


def _grant(desk: Desk, index: int, wish: Any) -> None:
    match wish:
        case {"changes": dict(changes)} if all(isinstance(p, list) and len(p) == 2 for p in changes.values()):
            desk.save(index, changes)
        case {"remark": text, "keep": bool(keep)}:
            desk.keep_remark(text, keep)
        case _:
            raise HTTPException(400)


def _answer(desk: Desk, index: int, action: Callable[[], None]) -> Response:
    """The student as they are after the action; with status 409 if it was refused for a conflict."""
    status = 200
    try:
        try:
            action()
        except ConflictError:
            status = 409
        return Response(json.dumps(desk.view(index)), status, _HEADERS, "application/json")
    except (ExperimentError, InputError) as error:
        return PlainTextResponse(str(error).encode(errors="replace"), 422, _HEADERS)
