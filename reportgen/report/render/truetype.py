"""The sizes of a TrueType font's glyphs, and the font cut down to some of them.

fontTools does both, but takes a fifth of a second of each build. Glyphs keep their numbers here, so that the kerning
table needs no change; those left out are empty, and compress to nothing.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

_KEPT = ("OS/2", "GPOS", "cvt ", "fpgm", "prep", "gasp")
_NAMES_KEPT = (0, 1, 2, 4, 6)  # the copyright, and what the font is called
_WINDOWS = 3

Tables = dict[str, bytes]


class Glyph(NamedTuple):
    """The advance, and the edges of the ink. In ems, from the origin on the baseline."""

    advance: float
    left: float
    bottom: float
    right: float
    top: float


class Derived(NamedTuple):
    """A glyph that a font lacks: another of its characters at a `scale`, and `shift` ems up. Its advance is `gap`
    more than that one's. Without a `base` it is a space.
    """

    base: str = ""
    scale: float = 1.0
    shift: float = 0.0
    gap: float = 0.0


class Font:
    def __init__(self, content: bytes) -> None:
        entries = struct.iter_unpack(">4s4xII", content[12 : 12 + 16 * _number(content, 4)])
        self._tables = {tag.decode(): content[start : start + length] for tag, start, length in entries}
        self._em = _number(self._tables["head"], 18)
        self._count = _number(self._tables["maxp"], 4)

    @property
    def middle(self) -> float:
        """The height midway between ascent and descent, on which CSS centres a line. In ems."""
        return int(sum(struct.unpack_from(">2h", self._tables["hhea"], 4))) / 2 / self._em

    @cached_property
    def characters(self) -> dict[str, int]:
        """The number of each character's glyph."""
        cmap = self._tables["cmap"]
        entries = struct.iter_unpack(">HHI", cmap[4 : 4 + 8 * _number(cmap, 2)])
        table = cmap[max(entry for entry in entries if entry[0] == _WINDOWS)[2] :]
        pairs = _groups(table) if _number(table, 0) == 12 else _segments(table)
        return {chr(code): glyph for code, glyph in pairs if glyph}

    def glyph(self, character: str) -> Glyph:
        number = self.characters[character]
        edges = struct.unpack_from(">4h", outline, 2) if (outline := self._outline(number)) else (0, 0, 0, 0)
        return Glyph(*(size / self._em for size in (_number(self._metrics(number), 0), *edges)))

    def derived(self, wish: Derived) -> Glyph:
        advance, left, bottom, right, top = (wish.scale * size for size in self.glyph(wish.base or " "))
        return Glyph(advance * bool(wish.base) + wish.gap, left, bottom + wish.shift, right, top + wish.shift)

    def subset(self, characters: Iterable[str], additions: Mapping[str, Derived | Font]) -> Tables:
        """The tables of a font of these characters alone, and of `additions`: derived, or lent by a kindred font."""
        cmap = {character: self.characters[character] for character in characters if character in self.characters}
        bases = [self.characters[wish.base] for wish in additions.values() if isinstance(wish, Derived) and wish.base]
        glyphs = [(b"", bytes(4))] * self._count
        for number in {part for used in (0, *cmap.values(), *bases) for part in self._with_components(used)}:
            glyphs[number] = self._outline(number), self._metrics(number)
        for sign, wish in additions.items():
            glyphs.append(wish._lent(wish.characters[sign], glyphs) if isinstance(wish, Font) else self._made(wish))
            cmap[sign] = len(glyphs) - 1
        outlines = [_padded(outline) for outline, _ in glyphs]
        count, old = struct.pack(">H", len(glyphs)), self._tables
        maxima = [font._tables["maxp"] for font in (self, *additions.values()) if isinstance(font, Font)]
        return {
            **{tag: old[tag] for tag in _KEPT if tag in old},
            "head": old["head"][:8] + bytes(4) + old["head"][12:50] + b"\0\1" + old["head"][52:],  # long offsets
            "hhea": old["hhea"][:34] + count,
            "maxp": old["maxp"][:4] + count + _roomy(maxima),
            "post": b"\0\3\0\0" + old["post"][4:32],  # version 3 names no glyphs
            "name": _short_names(old["name"]),
            "cmap": _character_map(cmap),
            "hmtx": b"".join(metrics for _, metrics in glyphs),
            "loca": struct.pack(f">{len(outlines) + 1}I", *accumulate(map(len, outlines), initial=0)),
            "glyf": b"".join(outlines),
        }

    def _made(self, wish: Derived) -> tuple[bytes, bytes]:
        """The outline and metrics of a derived glyph."""
        advance, *edges = (round(size * self._em) for size in self.derived(wish))
        flags = 0x100B  # offsets that are words and are not scaled, and one scale
        placing = 0, round(wish.shift * self._em), round(wish.scale * 0x4000)
        outline = struct.pack(">5h2H3h", -1, *edges, flags, self.characters[wish.base], *placing) if wish.base else b""
        return outline, struct.pack(">Hh", advance, edges[0])

    def _lent(self, number: int, glyphs: list[tuple[bytes, bytes]]) -> tuple[bytes, bytes]:
        """The outline and metrics of a glyph for another font, to whose `glyphs` its components are added."""
        outline = self._outline(number)
        renumbered = bytearray(outline)
        for at in _components(outline):
            glyphs.append(self._lent(_number(outline, at), glyphs))
            struct.pack_into(">H", renumbered, at, len(glyphs) - 1)
        return bytes(renumbered), self._metrics(number)

    def _outline(self, number: int) -> bytes:
        if _number(self._tables["head"], 50):
            start, end = struct.unpack_from(">II", self._tables["loca"], 4 * number)
        else:
            start, end = (2 * half for half in struct.unpack_from(">HH", self._tables["loca"], 2 * number))
        return self._tables["glyf"][start:end]

    def _metrics(self, number: int) -> bytes:
        """The advance and the left bearing. The glyphs after the last that is listed whole share its advance."""
        hmtx, whole = self._tables["hmtx"], _number(self._tables["hhea"], 34)
        advance = 4 * min(number, whole - 1)
        bearing = advance + 2 if number < whole else 4 * whole + 2 * (number - whole)
        return hmtx[advance : advance + 2] + hmtx[bearing : bearing + 2]

    def _with_components(self, number: int) -> Iterator[int]:
        yield number
        outline = self._outline(number)
        for at in _components(outline):
            yield from self._with_components(_number(outline, at))


def _components(outline: bytes) -> Iterator[int]:
    """Where a composite outline holds the numbers of its glyphs."""
    at, more = 10, outline[:1] == b"\xff"  # a negative count of contours
    while more:
        yield at + 2
        flags = _number(outline, at)
        transform = 2 if flags & 0x08 else 4 if flags & 0x40 else 8 if flags & 0x80 else 0
        at += (8 if flags & 0x01 else 6) + transform
        more = bool(flags & 0x20)


def as_truetype(tables: Tables) -> bytes:
    power = len(tables).bit_length() - 1
    header = struct.pack(">I4H", 0x10000, len(tables), 16 << power, power, 16 * len(tables) - (16 << power))
    body = b""
    for tag, table in sorted(tables.items()):
        header += struct.pack(">4s3I", tag.encode(), _checksum(table), 12 + 16 * len(tables) + len(body), len(table))
        body += _padded(table)
    return header + body


def as_woff(tables: Tables) -> bytes:
    start, directory, body = 44 + 20 * len(tables), b"", b""
    for tag, table in sorted(tables.items()):
        packed = min(table, zlib.compress(table), key=len)
        directory += struct.pack(">4s4I", tag.encode(), start + len(body), len(packed), len(table), _checksum(table))
        body += _padded(packed)
    unpacked = 12 + sum(16 + len(_padded(table)) for table in tables.values())
    return struct.pack(">4sIIH2xI24x", b"wOFF", 0x10000, start + len(body), len(tables), unpacked) + directory + body


def _number(content: bytes, at: int) -> int:
    return int.from_bytes(content[at : at + 2])


def _padded(content: bytes) -> bytes:
    return content + bytes(-len(content) % 4)


def _roomy(tables: list[bytes]) -> bytes:
    """Maxima that hold for the glyphs of all these fonts, each also as the component of another."""
    most = [max(column) for column in zip(*(struct.unpack_from(">13H", table, 6) for table in tables), strict=True)]
    points, contours, joint_points, joint_contours, *hinting, elements, depth = most
    joint = max(points, joint_points), max(contours, joint_contours)
    return struct.pack(">13H", points, contours, *joint, *hinting, max(1, elements), depth + 1)


def _checksum(table: bytes) -> int:
    table = _padded(table)
    return int(sum(struct.unpack(f">{len(table) // 4}I", table))) & 0xFFFFFFFF


def _groups(table: bytes) -> Iterator[tuple[int, int]]:
    """The codes and glyphs of a character map of format 12."""
    for first, last, glyph in struct.iter_unpack(">3I", table[16 : int.from_bytes(table[4:8])]):
        yield from zip(range(first, last + 1), range(glyph, glyph + last - first + 1), strict=True)


def _segments(table: bytes) -> Iterator[tuple[int, int]]:
    """The codes and glyphs of a character map of format 4."""
    size = _number(table, 6)
    for at in range(16, 16 + size, 2):
        last, first, delta, offset = (_number(table, at + skip) for skip in (-2, size, 2 * size, 3 * size))
        for code in range(first, last + 1):
            glyph = _number(table, at + 3 * size + offset + 2 * (code - first)) if offset else code
            yield code, glyph and (glyph + delta) & 0xFFFF


def _character_map(glyphs: Mapping[str, int]) -> bytes:
    """Formats 4 and 12, since Windows wants the first even beside the second."""
    pairs = sorted((ord(character), glyph) for character, glyph in glyphs.items())
    basic = [*(pair for pair in pairs if pair[0] < 0xFFFF), (0xFFFF, 0)]
    codes, deltas = [code for code, _ in basic], [(glyph - code) & 0xFFFF for code, glyph in basic]
    count, power = len(basic), len(basic).bit_length() - 1
    numbers = [4, 16 + 8 * count, 0, 2 * count, 2 << power, power, 2 * count - (2 << power)]
    numbers += [*codes, 0, *codes, *deltas, *[0] * count]
    segments = _padded(struct.pack(f">{len(numbers)}H", *numbers))
    groups = struct.pack(">HH3I", 12, 0, 16 + 12 * len(pairs), 0, len(pairs))
    groups += b"".join(struct.pack(">3I", code, code, glyph) for code, glyph in pairs)
    return struct.pack(">HHHHIHHI", 0, 2, _WINDOWS, 1, 20, _WINDOWS, 10, 20 + len(segments)) + segments + groups


def _short_names(table: bytes) -> bytes:
    records, strings = [], b""
    for *key, length, offset in struct.iter_unpack(">6H", table[6 : 6 + 12 * _number(table, 2)]):
        if key[0] == _WINDOWS and key[3] in _NAMES_KEPT:
            records.append(struct.pack(">6H", *key, length, len(strings)))
            strings += table[_number(table, 4) + offset :][:length]
    return struct.pack(">3H", 0, len(records), 6 + 12 * len(records)) + b"".join(records) + strings
