"""Every language has every phrase."""

import re

import pytest

from reportgen.notation.language import CATALOGUES, LANGUAGES, language
from reportgen.notation.symbols import name_latex

from helpers import ROOT


def placeholders(phrase):
    return set(re.findall(r"\{(\w+)\}", re.sub(r"\$[^$]+\$", "", phrase)))


def test_one_folder_a_language():
    assert {path.stem for path in CATALOGUES.iterdir()} == set(LANGUAGES)


@pytest.mark.parametrize("code", LANGUAGES[1:])
def test_no_entry_is_missing(code):
    english, other = language("en").phrases, language(code).phrases
    assert {key: placeholders(text) for key, text in other.items()} == {k: placeholders(t) for k, t in english.items()}
    assert [key for key, text in other.items() if len(text) > 40 and text == english[key]] == []


def test_every_phrase_that_the_code_names_exists():
    sections = "|".join({key.partition(".")[0] for key in language("en").phrases})
    files = [*(ROOT / "reportgen").rglob("*.py"), *(ROOT / "templates").glob("*.html")]
    named = {key for file in files for key in re.findall(rf'"((?:{sections})\.[\w-]+)"', file.read_text("utf-8"))}
    assert len(named) > 100
    assert {key for key in named if not key.endswith((".html", ".tex", ".xml"))} <= language("en").phrases.keys()


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("theta_0", r"\theta_{0}"),
        ("t10", "t_{10}"),
        ("ρ", r"\rho"),
        ("Delta_T", r"\Delta T"),
        ("v_max", r"v_{\mathrm{max}}"),
    ],
)
def test_symbols(name, latex):
    assert name_latex(name) == latex
