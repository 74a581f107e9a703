"""Our reading and cutting of fonts, against fontTools."""

import io
from pathlib import Path

import pytest
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont
from matplotlib import get_data_path
from pytest import approx

from reportgen.report.render.fonts import BOLD, ITALIC, MONO, ROMAN, SIZES, font, foreign_characters
from reportgen.report.render.truetype import Derived, as_truetype, as_woff

FACES = [ROMAN, ITALIC, SIZES[1], MONO, "DejaVuSerif"]
SAMPLE = "(Tfé Ǻ9√𝔤ж"


def original(face):
    return TTFont(io.BytesIO(Path(get_data_path(), "fonts", "ttf", f"{face}.ttf").read_bytes()))


def outline(loaded, character):
    glyphs = loaded.getGlyphSet()
    glyph, pen = glyphs[loaded.getBestCmap()[ord(character)]], DecomposingRecordingPen(glyphs)
    glyph.draw(pen)
    return glyph.width, pen.value


@pytest.mark.parametrize("face", FACES)
def test_characters_and_their_sizes(face):
    known = original(face)
    names, em = known.getBestCmap(), known["head"].unitsPerEm
    assert font(face).characters == {chr(code): known.getGlyphID(name) for code, name in names.items()}
    for character in set(SAMPLE.replace(" ", "")) & font(face).characters.keys():
        name = names[ord(character)]
        glyph = known["glyf"][name]
        sizes = (known["hmtx"][name][0], glyph.xMin, glyph.yMin, glyph.xMax, glyph.yMax)
        assert font(face).glyph(character) == approx([size / em for size in sizes])


@pytest.mark.parametrize("packed", [as_truetype, as_woff])
@pytest.mark.parametrize("face", FACES)
def test_a_subset_draws_its_characters_as_before(face, packed):
    known = original(face)
    cut = TTFont(io.BytesIO(packed(font(face).subset(SAMPLE, {"\u2009": Derived(gap=0.25)}))), checkChecksums=2)
    kept = {character for character in SAMPLE if ord(character) in known.getBestCmap()}
    assert set(map(chr, cut.getBestCmap())) == kept | {"\u2009"}
    assert outline(cut, "\u2009") == (known["head"].unitsPerEm / 4, [])
    for character in kept:
        assert outline(cut, character) == outline(known, character)


def test_a_derived_glyph_is_its_base_made_smaller_and_raised():
    cut = TTFont(io.BytesIO(as_truetype(font(ROMAN).subset("", {"⁴": Derived("4", scale=0.5, shift=0.4)}))))
    (width, strokes), (full_width, full_strokes) = outline(cut, "⁴"), outline(original(ROMAN), "4")
    assert width == full_width / 2
    points = [point for _, part in strokes for point in part]
    assert points == [(x / 2, y / 2 + 400) for _, part in full_strokes for x, y in part]


def test_a_face_borrows_what_only_its_sisters_have():
    lacking = sorted(font(ROMAN).characters.keys() - font(BOLD).characters.keys())[::40]
    cut = TTFont(io.BytesIO(as_truetype(font(BOLD).subset("", dict.fromkeys(lacking, font(ROMAN))))))
    known = original(ROMAN)
    assert lacking and [outline(cut, sign) for sign in lacking] == [outline(known, sign) for sign in lacking]


def test_foreign_characters():
    assert foreign_characters("Жанна ℓ ≪ ħ\u2009\n漢") == {"漢"}
