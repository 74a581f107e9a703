"""Jinja. A course's folder is searched first, and run in a sandbox; `reportgen/NAME` is always the built-in one."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path
from types import CodeType
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import ImmutableSandboxedEnvironment

from reportgen import limits
from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import ExperimentError, InputError, Location, error_at
from reportgen.experiment.folder import DiskFolder
from reportgen.shipped import TEMPLATES

Filters = Mapping[str, Callable[..., Any]]

ENTRY_POINTS = ("report.html", "style.css", "table.html", "report.tex", "table.tex", "reference.docx")
_BUILT_IN = "reportgen/"
_OPEN_TO_COURSES = ("builtins", "jinja2", "markupsafe", "reportgen.report.document", "reportgen.report.render.latex",
                    "reportgen.notation.numbers")  # fmt: skip
# Braces and percent signs are LaTeX's own.
_LATEX_SYNTAX = {
    "block_start_string": "((*",
    "block_end_string": "*))",
    "variable_start_string": "(((",
    "variable_end_string": ")))",
    "comment_start_string": "((=",
    "comment_end_string": "=))",
}


def course_folder(path: Path) -> DiskFolder:
    if not any((path / name).is_file() for name in ENTRY_POINTS):
        raise error_at(Location(str(path)), "this folder holds no template", f"add one of: {', '.join(ENTRY_POINTS)}")
    return DiskFolder(path)


class Templates:
    """HTML is escaped by Jinja. With `escape`, the templates are LaTeX, and that function does it."""

    def __init__(
        self, filters: Filters, course: DiskFolder | None = None, escape: Callable[[Any], str] | None = None
    ) -> None:
        syntax: dict[str, Any] = _LATEX_SYNTAX if escape else {}
        self.course = course
        self.environment = (_Sandbox if course else jinja2.Environment)(
            loader=jinja2.FunctionLoader(lambda wanted: _source(wanted, course)),
            bytecode_cache=_COMPILED[bool(course)],
            autoescape=not escape,
            finalize=escape,
            undefined=jinja2.StrictUndefined,
            optimized=False,  # folding constants takes longer than it saves
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            **syntax,
        )
        self.environment.filters.update(filters)

    def render(self, name: str, /, **variables: Any) -> str:
        try:
            return self.environment.get_template(name).render(variables)
        except Exception as error:
            if self.course is None:
                raise
            raise _located(error, self.course) from None


class _Sandbox(ImmutableSandboxedEnvironment):
    """Jinja's sandbox, made stricter, for a course's templates."""

    intercepted_binops = frozenset(("**", "*"))

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        # Jinja allows every public method, and a plot's arrays have some that write files.
        return type(obj).__module__.startswith(_OPEN_TO_COURSES) and super().is_safe_attribute(obj, attr, value)

    def call_binop(self, context: Any, operator: str, left: Any, right: Any) -> Any:
        sizes = [abs(side) if isinstance(side, int | float) else len(side) for side in (left, right)]
        if (sizes[1] > 64 or sizes[0] > 1e9) if operator == "**" else sizes[0] * sizes[1] > 1e7:
            raise jinja2.exceptions.SecurityError(f"the result of {operator} is too large")
        return super().call_binop(context, operator, left, right)


class _Compiled(jinja2.BytecodeCache):
    """Compiled templates.

    In memory, so that a preview or a class compiles each template once. An edited source misses it.
    """

    def __init__(self) -> None:
        self.codes: dict[str, tuple[str, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        checksum, code = self.codes.get(bucket.key, ("", None))
        bucket.code = code if checksum == bucket.checksum else None

    def dump_bytecode(self, bucket: Bucket) -> None:
        self.codes[bucket.key] = bucket.checksum, bucket.code


_COMPILED = {False: _Compiled(), True: _Compiled()}  # the two sandboxes compile differently


def _source(name: str, course: DiskFolder | None) -> tuple[str, str, None] | None:
    if course and not name.startswith(_BUILT_IN) and course.has(name):
        return decode(course.read(name, limits.EXPERIMENT_BYTES))[0], course.label(name), None
    name = name.removeprefix(_BUILT_IN)
    return (_shipped()[name], name, None) if name in _shipped() else None


def shipped_source(name: str) -> str:
    return _shipped()[name]


@lru_cache(maxsize=1)
def _shipped() -> dict[str, str]:
    return {path.name: path.read_text(encoding="utf-8") for path in TEMPLATES.iterdir() if path.is_file()}


def _located(error: Exception, course: DiskFolder) -> ExperimentError:
    labels = {course.label(name) for name in course.used}
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in labels]
    where = (
        Location(frames[-1].filename, frames[-1].lineno or 0, 0, frames[-1].line or "")
        if frames
        else Location(str(course.root))
    )
    if isinstance(error, RecursionError):
        return error_at(where, "this template extends or includes itself", 'extend "reportgen/report.html" instead')
    if isinstance(error, InputError):
        return error_at(where, error.message, error.fix)
    what = f"there is no template '{error.name}'" if isinstance(error, jinja2.TemplateNotFound) else str(error)
    return error_at(where, f"the template fails: {what}", "see docs/templates.md for its blocks and variables")
