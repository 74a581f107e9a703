"""WordprocessingML as text. A long table is made many times faster so than element by element."""

from __future__ import annotations

import re
from html import escape

NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"'
)
TWIPS_A_MILLIMETRE = 1440 / 25.4
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def setting(name: str, value: object) -> str:
    return f'<w:{name} w:val="{escaped(str(value))}"/>'


def run(text: str, look: str = "") -> str:
    """Text, with `look` as its properties."""
    return f'<w:r>{f"<w:rPr>{look}</w:rPr>" * bool(look)}<w:t xml:space="preserve">{escaped(text)}</w:t></w:r>'


def field_start(instruction: str, look: str = "", dirty: bool = False) -> str:
    """A field up to its shown result. Word works out a `dirty` one when the file is opened."""
    parts = (
        f'<w:fldChar w:fldCharType="begin" w:dirty="{int(dirty)}"/>',
        f'<w:instrText xml:space="preserve"> {escaped(instruction)} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
    )
    return "".join(f"<w:r><w:rPr>{look}</w:rPr>{part}</w:r>" for part in parts)


def field_end(look: str = "") -> str:
    """LibreOffice takes a field's look from this run."""
    return f'<w:r><w:rPr>{look}</w:rPr><w:fldChar w:fldCharType="end"/></w:r>'


TAB = "<w:r><w:tab/></w:r>"
KEEP_WITH_NEXT = "<w:keepNext/>"


def field(instruction: str, shown: str, look: str = "") -> str:
    """A number that Word renews when the document is edited."""
    return field_start(instruction, look) + run(shown, look) + field_end(look)
