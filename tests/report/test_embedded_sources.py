"""The files behind a report come back out of it."""

import io
import json
import zipfile

import pypdf

from reportgen.report.embedded_sources import ATTACHMENT, unpack


def test_sources_larger_than_pypdfs_own_limit():
    sources, report = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(sources, "w") as archive:
        archive.comment = json.dumps({"format": 1, "experiment": "lab.yaml"}).encode()
        archive.writestr("lab.yaml", "title: Large")
        archive.writestr("log.csv", bytes(80_000_000))
    writer = pypdf.PdfWriter()
    writer.add_blank_page(100, 100)
    writer.add_attachment(ATTACHMENT, sources.getvalue())
    writer.write(report)
    folder, name = unpack(report.getvalue())
    assert (name, len(folder.read("log.csv", 10**8))) == ("lab.yaml", 80_000_000)
