"""Bytes to text, in the encodings that editors, spreadsheets and instruments write."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

from reportgen.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "undefined"}
_DEGREES = {"mac-roman": re.compile(rb"[(\[ /]\xa1[CF)\]]"), "cp850": re.compile(rb"[(\[ /]\xf8[CF)\]]")}
_RUSSIAN_WORD = re.compile(r"[«№°\xa0]*(?:[А-ЯЁІЇЄ]+|[а-яёіїє]*[А-ЯЁІЇЄ]?[а-яёіїє]*)[»\xa0]*")
# GB 2312 is the strict core of GBK, which would take nearly any bytes.
_EAST_ASIAN_WORDS = {"gb2312": re.compile("[一-龥]{2}"), "cp932": re.compile("[ぁ-ヶ一-龥]{2}")}
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_FIX = "save the file as UTF-8, or name its encoding, as in `encoding: cp1252`"


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with \\n line ends and no byte-order mark or NULs, and the name of its encoding."""
    if encoding:
        text = _as_declared(content, encoding)
    else:
        encoding = _guess(content)
        text = _as_utf8(content) if encoding == "utf-8" else content.decode(encoding, errors="replace")
    text = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    # A CRLF written through a text-mode file on Windows gains a second CR.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), encoding


def _as_declared(content: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in _NOT_FOR_FILES:
            raise LookupError(encoding)
        return content.decode(encoding)
    except UnicodeError:
        raise InputError(f"the file is not in the encoding '{encoding}'", _FIX) from None
    except (LookupError, ValueError):
        raise InputError(f"'{encoding}' is not a known encoding", "use utf-8, utf-16 or cp1252") from None


def _guess(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    return _unmarked_utf16(content[:4096]) or ("utf-8" if _is_utf8(content) else _code_page(content))


def _unmarked_utf16(start: bytes) -> str:
    """Mostly Latin text has a NUL in every second byte, and hardly any in the others."""
    even, odd, pairs = start[0::2].count(0), start[1::2].count(0), len(start) // 2
    if odd > pairs / 2 and even < pairs / 10:
        return "utf-16-le"
    return "utf-16-be" if even > pairs / 2 and odd < pairs / 10 else ""


def _is_utf8(content: bytes) -> bool:
    """Accents in a code page hardly ever form valid UTF-8, so a few stray bytes do not count against it."""
    valid = content.decode("utf-8", errors="ignore")
    size = len(valid.encode())
    # Some of GBK's pairs of bytes do.
    return size == len(content) or (len(content) - size <= size - len(valid) and _code_page(content) != "gbk")


def _as_utf8(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("utf-8", errors="surrogateescape").translate(_STRAY_BYTES)


def _code_page(content: bytes) -> str:
    """Digits are the same in all code pages; the degree sign gives the old Mac and DOS ones away."""
    by_degree = (name for name, degree in _DEGREES.items() if degree.search(content[:4096]))
    return _other_script(content[:65_536].rpartition(b"\n")[0] or content[:65_536]) or next(by_degree, "cp1252")


def _other_script(start: bytes) -> str:
    """The code page in which the bytes make Cyrillic, Chinese or Japanese words. Accents seldom come in a row."""
    runs = re.findall(rb"[\x80-\xff]+", start)
    words = [run.decode("cp1251", "replace") for run in runs if re.search(rb"[\xc0-\xff]{3}", run)]
    in_latin_words = re.findall(rb"[A-Za-z][\xc0-\xff]+|[\xc0-\xff][A-Za-z]", start)
    if len(words) > len(in_latin_words) and all(map(_RUSSIAN_WORD.fullmatch, words)):
        return "cp1251"
    for encoding, word in _EAST_ASIAN_WORDS.items():
        with suppress(UnicodeDecodeError):
            if word.search(start.decode(encoding)) and any(len(run) > 2 for run in runs):
                return "gbk" if encoding == "gb2312" else encoding
    return ""
