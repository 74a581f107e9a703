"""Guessing a code page must not spoil Western text."""

import pytest

from reportgen.datafiles.formats.encodings import decode


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("la parola «è» vale perché sì\n", "cp1252"),
        ("\u00a0\u00a0\u00a0Größe in °C\n", "cp1252"),
        ("Dichte von Süßöl\n", "cp1252"),
        ("t, с;Напряжение, В\n1;2\n", "cp1251"),
        ("Uвх, В;Ток, мА;Сила, Н\n1;2;3\n", "cp1251"),
    ],
)
def test_the_text_comes_back(text, encoding):
    assert decode(text.encode(encoding)) == (text, encoding)


def test_gbk_that_is_partly_utf8_too():
    text = "ln L,ω,X轴单位,Y轴单位,斜率单位\n1,2\n"
    assert decode(text.encode("gbk")) == (text, "gbk")
