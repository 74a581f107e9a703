"""Users' pictures. All are made up here."""

import io
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import PIL.Image
import pytest

from reportgen.errors import InputError
from reportgen.report.images import read_image

from helpers import MemoryFolder

SVG = "{http://www.w3.org/2000/svg}"
# After the layout of draw.io's export.
DRAWIO = b"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
width="240px" height="96px">
<rect width="80" height="60" style="fill: light-dark(rgb(255, 255, 255), var(--ge-dark-color, #121212));"/>
<g><switch><foreignObject requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility">
<div xmlns="http://www.w3.org/1999/xhtml" style="align-items: unsafe center; width: 78px; height: 1px">
<div style="white-space: normal">Function generator</div></div></foreignObject>
<text x="40" y="34" font-size="12px" text-anchor="middle">Function gene...</text></switch></g>
<g><switch><foreignObject><div xmlns="http://www.w3.org/1999/xhtml">R<sub>1</sub></div></foreignObject>
<text x="140" y="34" font-size="12px">R1</text></switch></g>
<switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/>
<a xlink:href="https://www.drawio.com/doc/faq/svg-export-text-problems">
<text x="50%" y="100%">Text is not SVG - cannot display</text></a></switch></svg>"""


def read(content):
    return read_image(MemoryFolder({"picture": content}), "picture")


def saved(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def opened(image):
    return PIL.Image.open(io.BytesIO(image.content))


@pytest.mark.parametrize(
    ("pixels", "options", "millimetres"),
    [
        ((96, 48), {}, (25.4, 12.7)),
        ((288, 144), {"dpi": (144, 144)}, (50.8, 25.4)),
        ((2000, 500), {}, (150, 37.5)),
        ((1000, 2000), {}, (42.5, 85)),
    ],
)
def test_a_picture_is_no_larger_than_it_needs_to_be(pixels, options, millimetres):
    content = saved(PIL.Image.new("RGB", pixels), "png", **options)
    assert read(content).size == pytest.approx(millimetres, rel=1e-3)
    assert read(content).content == content


@pytest.mark.parametrize("brightest", [4095, 65535])
def test_sixteen_bits_keep_their_greys(brightest):
    levels = np.array([[0, brightest // 3, brightest]], dtype=np.uint16)
    assert np.asarray(opened(read(saved(PIL.Image.fromarray(levels), "png")))).tolist() == [[0, 85, 255]]


def test_a_phones_photograph_is_upright_and_lighter():
    exif = PIL.Image.Exif()
    exif[0x0112] = 6  # taken with the phone turned
    image = read(saved(PIL.Image.new("RGB", (4000, 3000), "blue"), "jpeg", exif=exif))
    assert (image.format, opened(image).size, image.size) == ("jpeg", (1800, 2400), pytest.approx((63.75, 85)))


def test_an_iphones_photograph():
    image = read(Path(__file__).with_name("red.heic").read_bytes())  # 64 × 32 pixels of (200, 0, 0), by libheif
    assert image.format == "jpeg" and opened(image).getpixel((5, 5)) == pytest.approx((200, 0, 0), abs=6)


def test_a_pdf_drawing_loses_its_empty_paper():
    paper = PIL.Image.new("1", (595, 842), 1)
    paper.paste(0, (100, 100, 244, 172))  # two inches by one
    image = read(saved(paper, "pdf"))
    assert image.size == pytest.approx((50.8 + 2, 25.4 + 2), abs=1.2) and image.vector.startswith(b"%PDF")
    assert np.asarray(opened(image).convert("L")).mean() < 50


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            saved(PIL.Image.new("1", (9, 9)), "pdf", save_all=True, append_images=[PIL.Image.new("1", (9, 9))]),
            "2 pages",
        ),
        (b"%PDF-1.4 and no more", "damaged"),
        (b"\0\0\0\x18ftypheic and no more", "not an image"),
        (saved(PIL.Image.effect_noise((99, 99), 50), "png")[:300], "not an image"),
    ],
    ids=["pages", "pdf", "heic", "cut"],
)
def test_refusals(content, said):
    with pytest.raises(InputError, match=said):
        read(content)


def test_drawio_labels_become_whole_plain_text():
    image = read(DRAWIO)
    root = ElementTree.fromstring(image.content)
    assert ["".join(text.itertext()) for text in root.iter(f"{SVG}text")] == ["Function", "generator", "R1"]
    assert [float(span.get("dy")) > 0 for span in root.iter(f"{SVG}tspan")] == [False, True]
    assert b"foreignObject" not in image.content and b"fill: rgb(255, 255, 255);" in image.content
    assert image.size == pytest.approx((63.5, 25.4))


@pytest.mark.parametrize(
    ("attributes", "size"),
    [('width="4cm" viewBox="0 0 2 1"', (40, 20)), ('width="100%" viewBox="0 0 96 96"', (25.4, 25.4))],
)
def test_the_size_of_an_svg(attributes, size):
    assert read(f'<svg xmlns="{SVG[1:-1]}" {attributes}/>'.encode()).size == pytest.approx(size)
