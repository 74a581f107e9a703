"""The files behind a report, embedded in it as a zip archive whose comment names the experiment file."""

from __future__ import annotations

import base64
import binascii
import io
import json
import logging
import posixpath
import re
from pathlib import Path

from reportgen import limits
from reportgen.archives import Archive, packed
from reportgen.errors import InputError, Location, located
from reportgen.experiment.folder import ArchiveFolder, DiskFolder, Folder, leaves_folder, normal_name
from reportgen.output import create_files

ATTACHMENT = "reportgen-sources.zip"
SOURCES_FORMAT = 1
_WORD_NAMESPACE = b"urn:reportgen:sources"
_IN_HTML = re.compile(rb'<div hidden(?:="")? data-reportgen-sources="([A-Za-z0-9+/=]*)">')


def pack(folder: Folder, experiment: str) -> bytes:
    return packed(folder.used, json.dumps({"format": SOURCES_FORMAT, "experiment": experiment}).encode())


def embed_in_html(page: str, sources: bytes) -> str:
    """The page with its sources. After the template has run, so that no course's template can lose them."""
    element = f'<div hidden data-reportgen-sources="{base64.b64encode(sources).decode()}"></div>\n'
    before, end, after = page.rpartition("</body>")
    return before + element + end + after if end else page + element


def as_word_part(sources: bytes) -> bytes:
    """The sources as a custom XML part, which Word and LibreOffice keep when the document is edited."""
    return b'<sources xmlns="' + _WORD_NAMESPACE + b'">' + base64.b64encode(sources) + b"</sources>"


def unpack(report: bytes) -> tuple[ArchiveFolder, str]:
    """A report's files, and the name of the experiment among them."""
    read = _from_word if report.startswith(b"PK") else _from_pdf if b"%PDF-" in report[:1024] else _from_html
    sources = read(report)
    if sources is None:
        fix = "hand in the file that `reportgen build` wrote, without --no-embed, or the experiment file itself"
        raise InputError("this report holds no experiment file", fix)
    archive = Archive(sources)
    try:
        manifest = json.loads(archive.zip.comment)
        version, name = manifest["format"], manifest["experiment"]
    except (ValueError, TypeError, KeyError, RecursionError):
        version, name = SOURCES_FORMAT, None
    if version != SOURCES_FORMAT:
        raise InputError("this report comes from a newer reportgen", "update reportgen")
    if not isinstance(name, str) or name not in archive.members:
        raise InputError("the files embedded in this report are damaged", "build it again")
    return ArchiveFolder(archive), name


def _from_html(report: bytes) -> bytes | None:
    found = _IN_HTML.findall(report)
    return _decoded(found[-1]) if found else None


def _from_word(report: bytes) -> bytes | None:
    """Word numbers the custom parts anew when it saves, so each is looked at."""
    package = Archive(report)
    for name in package.members:
        if re.fullmatch(r"customXml/item\d+\.xml", name) and package.size(name) <= limits.REPORT_BYTES:
            _, found, rest = package.read(name).partition(_WORD_NAMESPACE)
            if found:
                return _decoded(rest.partition(b">")[2].partition(b"<")[0])
    return None


def _decoded(text: bytes) -> bytes:
    try:
        return base64.b64decode(text)
    except binascii.Error:
        return b""


def _from_pdf(report: bytes) -> bytes | None:
    from pypdf import PdfReader, apply_configuration

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        # pypdf's own limit on a stream is below ours on an experiment's files.
        most = limits.REPORT_BYTES
        with apply_configuration(maximum_declared_stream_length=most, zlib_maximum_output_length=most):
            found = PdfReader(io.BytesIO(report)).attachments.get(ATTACHMENT)
    except Exception:  # a damaged PDF raises almost anything
        raise InputError("this PDF is damaged or locked", "build it again") from None
    return found[0] if found else None


def extract_to(report: Path, folder: Path) -> list[Path]:
    """Files from outside the experiment's folder go to `outside/`: nothing is written beyond `folder`."""
    with located(Location(str(report))):
        embedded, _ = unpack(DiskFolder(report.parent, allow_outside=True).read(report.name, limits.REPORT_BYTES))
        files = {}
        for index, name in enumerate(embedded.archive.members, 1):
            inside = f"outside/{index}-{posixpath.basename(name)}" if leaves_folder(name) else name
            path = folder / normal_name(inside).replace(":", "_")
            if not path.resolve().is_relative_to(folder.resolve()):
                raise InputError(f"'{name}' would be written outside {folder}", "choose an empty folder with -o")
            files[path] = embedded.read(name, limits.DATA_FILE_BYTES)
    create_files(files, "choose an empty folder with -o")
    return list(files)
