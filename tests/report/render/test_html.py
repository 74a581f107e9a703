"""The HTML report."""

import html
import io
import re
import subprocess

import PIL.Image
import pytest

import reportgen

from helpers import COMMAND, CYLINDER, EVERYTHING, EXAMPLES, PENDULUM, table


@pytest.fixture
def built(write):
    return lambda text, **options: reportgen.build(write("lab.yaml", text), "lab.html", **options).read_text("utf-8")


def words(page):
    body = page.partition("<body>")[2].replace("\u200b", "")
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</t[dh]>", " ", body))).split())


def test_sections_stand_in_order_and_empty_ones_are_left_out(built):
    sections = re.findall(r'<section id="(\w+)"', built(PENDULUM))
    assert sections == ["results", "instruments", "data", "analysis", "comparison", "conclusions"]


def test_the_working_can_be_checked(built):
    text = words(built(CYLINDER))
    for shown in ("ρ = (2360 ± 58) kg/m³", "2.5 %", "13.2, 12.4, 14.0", "8.500 mm", "N = 6", "s = 0.801 g", "0.327 g"):
        assert shown in text
    assert re.search("largest source.*: scatter of M", text)


def test_excluded_rows_stay_with_their_reason(built):
    text = words(built(table(x=["1.50", "2.50"]) + "    exclude: [{rows: [2], reason: the door slammed}]"))
    assert "2† 2.50" in text and "the door slammed" in text


def test_stars_that_multiply_are_kept(built):
    page = built("text:\n  aim: 5*2 trials and 3*4 more, *slowly*")
    assert "5*2 trials and 3*4 more, <em>slowly</em>" in page


def test_zeros_that_a_spreadsheet_dropped_are_restored(built, write):
    write("d.csv", "x\n36.9\n38\n")
    text = "instruments: {m: {resolution: 0.1}}\ntables: {t: {file: d.csv, columns: {x: {instrument: m}}}}"
    assert "1 36.9 2 38.0" in words(built(text))


def test_a_page_break_at_the_start_makes_a_title_page(built):
    assert '<header class="title-page">' in built("report: |\n  \\newpage\n\n  # Aim\n  To see.")
    assert "<header>" in built("report: |\n  # Aim\n  \\newpage\n\n  To see.")


def test_advice_stays_out_of_the_report(built):
    assert "too few" not in words(built("measurements: {x: [1, 2, 3]}"))


@pytest.mark.parametrize(("code", "heading"), [("it", "Strumenti"), ("de", "Messgeräte")])
def test_the_decimal_mark_follows_the_language_everywhere(built, code, heading):
    page = built(PENDULUM, language=code)
    assert f'<html lang="{code}">' in page and heading in page
    assert "(9,809 ± 0,048) m/s²" in words(page)
    assert re.findall(r"\d\.\d+", words(re.sub(r'<span class="number">[^<]*', "", page))) == []


def test_users_text_stays_text(built):
    attack = "<script>alert(1)</script> {% if 1 %}{# c #}"
    page = built(f"""
        title: '{attack}'
        authors: ['{attack}']
        instruments: {{'{attack}': {{resolution: 1, description: '{attack}'}}}}
        measurements: {{x: {{value: 1 ± 1, symbol: '\\text{{<script>}}', description: '{attack}'}}}}
        text:
          aim: |
            {attack} [link](javascript:alert(1)) $\\href{{javascript:alert(1)}}{{x}}$ $\\text{{<script>}}$
    """)
    assert "<script" not in page and 'href="javascript' not in page
    assert words(page).count(attack) >= 5


def picture(kind="PNG"):
    file = io.BytesIO()
    PIL.Image.new("RGB", (8, 8), "red").save(file, kind)
    return file.getvalue()


def test_the_page_is_one_file(built, write):
    write("my photo.jpg", picture("JPEG"))
    page = built(PENDULUM.replace("We find", "![The bench](<my photo.jpg>) We find"))
    addresses = re.findall(r'(?:src|href)="([^"#]*)"', page) + re.findall(r"url\(([^)]*)\)", page)
    assert {address.partition(";")[0].partition(",")[0] for address in addresses} == {
        "data:", "data:image/jpeg", "data:image/svg+xml", "data:font/woff",
    }  # fmt: skip


@pytest.mark.parametrize(
    ("address", "said"),
    [("https://example.org/a.png", "network"), ("../outside.png", "outside"), ("lab.yaml", "not an image")],
)
def test_images_come_only_from_the_experiments_folder(write, address, said):
    write("outside.png", picture())
    with pytest.raises(reportgen.ExperimentError, match=f"lab.yaml:2.*{said}"):
        reportgen.build(write("own/lab.yaml", f"text:\n  aim: ![]({address})"), "lab.html")


def test_the_same_input_gives_the_same_bytes(write, tmp_path, monkeypatch):
    for seed in ("1", "2"):
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        write(f"{seed}/lab.yaml", EVERYTHING.read_bytes())
        subprocess.run([*COMMAND, "build", f"{seed}/lab.yaml", "--format", "html"], check=True, capture_output=True)
    assert (tmp_path / "1/lab.html").read_bytes() == (tmp_path / "2/lab.html").read_bytes()


def test_a_loggers_rows_are_summarised(built, write):
    write("log.csv", "t,x\n" + "".join(f"{row},{row % 7}\n" for row in range(5000)))
    page = built("tables: {log: {file: log.csv, columns: [t, x]}}\ngraphs: {g: {x: t, y: x}}")
    assert page.count("<tr") < 30 and "5000" in words(page)


@pytest.mark.parametrize("source", [*EXAMPLES, EVERYTHING], ids=lambda path: path.stem)
def test_nothing_spills_off_a_phones_screen(source, page, tmp_path):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(reportgen.build(source, tmp_path / "lab.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
