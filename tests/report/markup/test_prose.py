"""What students type is printed as they meant it, or raises a warning with its line."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen import ExperimentError

from documents import TROLLEY, Composed, png, shown, written
from helpers import seeded


@pytest.mark.parametrize(
    "typed",
    [
        "A probe costs $7 and a cable $12.",
        "Between 7$ and 12$, or $7-$12, or US$ 9 and CA$ 11.",
        "It was $7, or 8$ with tax.",
        "The $ key, then $7.",
        "Price ($) and tax ($)",
        "Write to lab@example.org about 10 V @50Hz, or to @somebody.",
        r"Saved as C:\data\new.csv and runs\two.csv.",
        "3*4 plates and 5*6 rods, R_1 and R_2, m^2/s^2, ~5 to ~7.",
        "<b>HTML</b> <!-- stays --> {% if x %} {a=1}",
        "The element v[i](t) of [1] and [2][3].",
        "J. Smith wrote it.",
        "Either 5 $ or 6 $; $HOME and $PATH; [measured @20 C], [at @rest], @app-store, {#1}, x^[abc].",
        r"See a[1], [@ 20 °C], 5 $, \\server\share\run1, data\run1, D:\My files\lab\run 2.csv and and\or.",
    ],
)
def test_plain_text_stays_as_it_is(typed):
    report = written(typed)
    assert (report.lines, report.warnings) == ([typed], [])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"$a$, $ b $, \(c\) and $\pm$0.5", r"⟦a⟧, ⟦b⟧, ⟦c⟧ and ⟦\pm⟧0.5"),
        (r"$7 for R_1, and $x$", "$7 for R_1, and ⟦x⟧"),
        (r"$2 m g h$ and $3 sin x cos y$", "⟦2 m g h⟧ and ⟦3 sin x cos y⟧"),
        (r"\$5, 50\%, 5\,V, \[1\]", "$5, 50%, 5 V, [1]"),
        ("``one'' and ``two''", "“one” and “two”"),
        (r"\textbf{a \emph{b}} M\"uller \alpha", r"<strong>a <em>b</></> Müller ⟦\alpha⟧"),
        ("`{{ p }} $a$ @fig-x`", "<code>{{ p }} $a$ @fig-x</>"),
        ("See https://example.org/a_b_c.", "See <https://example.org/a_b_c>https://example.org/a_b_c</>."),
        ("[here](https://example.org/$a@b)", "<https://example.org/$a@b>here</>"),
        ("[here][it]\n\n[it]: https://example.org", "<https://example.org>here</>"),
        ("the offset is\n- 0.3 V here", "the offset is - 0.3 V here"),
        (r"\`E vero, perch\'e dell\'acqua Kon\-den", "È vero, perché dell'acqua Konden"),
        ('[](https://example.org "Its title")', "<https://example.org>https://example.org</> (Its title)"),
        (r"curve\_fit of run\_2.csv", "curve_fit of run_2.csv"),
        (r"\underline{two words}, \glqq Stra\ss e\grqq.", r"⟦\underline{\text{two words}}⟧, „Straße“."),
        (r"\paragraph{Errors} are $\dif{x}$", r"<strong>Errors</> are ⟦\mathrm{d}{x}⟧"),
        ("errors of\n> 5% remain", "errors of > 5% remain"),
        ("one \\\\\ntwo", "one ⏎ two"),
    ],
)
def test_a_line_is_read_as_meant(typed, meant):
    report = written(typed)
    assert (report.lines, report.warnings) == ([meant], [])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (
            "a) one\nb) two\n   i) deep\n   ii) deeper\n\nWords.\n\nc) three",
            ["a) one", "b) two / i) deep / ii) deeper", "Words.", "c) three"],
        ),
        ("Tasks:\n(a) one\n(b) two", ["Tasks:", "(a) one", "(b) two"]),
        ("We used these\n- 2 meters\n- 1 lamp", ["We used these", "• 2 meters", "• 1 lamp"]),
        ("We used:\n\n      - a meter\n      - a lamp\n        - red", ["We used:", "• a meter", "• a lamp / • red"]),
        ("I. one\nII. two", ["I. one", "II. two"]),
        ("A. Volta built it.", ["A. Volta built it."]),
        ("1. one\n1. two", ["1. one", "2. two"]),
        ("1) one\n2) two\n7) seven", ["1) one", "2) two", "7) seven"]),
        ("[1]: Taylor\n[2]: notes.pdf\n[3] Squires", ["[1]: Taylor⏎[2]: notes.pdf⏎[3] Squires"]),
        ("See [1].\n\n[1]: https://example.org", ["See [1].", "[1]: <https://example.org>https://example.org</>"]),
        ("#\u00a0One\u00a0{-}\n\u00a0\n-\u00a0{{\u00a0t[1] }}", ["# - One", "• 1.0 s"]),
        ("#Theory\n\n#3 broke.", ["# 1 Theory", "#3 broke."]),
        ("## One\n### Two\n## Three", ["# 1 One", "## 1.1 Two", "# 2 Three"]),
        (
            "\\section{A}\n\\subsection*{B}\n\\newpage\n\\appendix\n\\section{C}",
            ["# 1 A", "## - B", "<break>", "# A C"],
        ),
        ("```\n{{ p }} $a$\na) b\n```", ["{{ p }} $a$\na) b"]),
    ],
)
def test_blocks_are_read_as_meant(typed, meant):
    report = written(typed)
    assert (report.lines, report.warnings) == (meant, [])


@pytest.mark.parametrize(
    ("typed", "code", "kept"),
    [
        (r"$\nosuch x$", "unreadable-maths", r"\nosuch x"),
        (r"$x^2 is open", "unreadable-maths", "$x^2 is open"),
        (r"$$x = 1", "unreadable-maths", "$$x = 1"),
        (r"\begin{equation} x", "unreadable-maths", r"\begin{equation} x"),
        (r"$\SI{3}$", "unreadable-maths", r"\SI{3}"),
        (r"\SI{3}{\furlong}", "unreadable-maths", r"\furlong"),
        (r"$2 {{m}}$", "unreadable-maths", "2 {{m}}"),
        (r"$F = {{m}} a$", "unreadable-maths", "{{m}} a"),
        (r"\textbb{x}", "unknown-command", r"\textbb{x}"),
        (r"\includegraphics{a.png}", "unknown-command", "a.png"),
        (r"\appendix{Readings}", "unknown-command", ""),
        ("[@a @ b]", "unknown-reference", "[@a @ b]"),
        ("We find {{ p }", "unreadable-markdown", "{{ p }"),
        ("Words {#eq-x}", "unreadable-markdown", "{#eq-x}"),
        ("# Title {.apendix}", "unreadable-markdown", "Title"),
        ("| a | b |\n|---|\n| 1 | 2 |", "unreadable-markdown", "| 1 | 2 |"),
        ("# A {{ table run }}", "unreadable-markdown", "{{ table run }}"),
        ("Words[^gone]", "unknown-reference", "[^gone]"),
        ("[^idle]: A note.", "unplaced-text", ""),
        ("> " * 40 + "deep", "unreadable-markdown", ""),
    ],
)
def test_what_cannot_be_read_warns_with_its_line(typed, code, kept):
    report = written(f"$$a\n+ b$$\n\n{typed}")
    assert report.warnings == [(code, 4)]
    assert report.notices[0].location.file == "report.md" and kept in " ".join(report.lines)


def test_lines_are_counted_in_the_experiment_file_too():
    report = Composed("title: T\ntext:\n  aim: |\n\n    One.\n    See @fig-none.\n  theory: And @eq-none.")
    assert report.warnings == [("unknown-reference", 6), ("unknown-reference", 7)]


def test_front_matter_is_not_dropped_in_silence():
    assert written("---\ntitle: Mine\n---\n# One").warnings == [("unreadable-markdown", 1)]


def cells(table):
    return [[shown(cell) for cell in column.cells] for column in table.columns]


def test_a_table_keeps_bars_in_maths_and_cells_beyond_its_heads():
    report = written("| a | b |\n|---|--:|\n| $|x|$ | `p|q` |\n| $7 | $12 | more |\nAfter it.")
    assert cells(report.blocks[0]) == [["⟦|x|⟧", "$7"], ["<code>p|q</>", "$12 | more"]]
    assert report.lines[-1] == "After it." and report.warnings == [("unreadable-markdown", 4)]


@pytest.mark.parametrize(
    "typed", ["{t}\n: Mine {{#tbl-x}}", "{t}\n\nTable: Mine {{#tbl-x}}", ": Mine \\label{{tab:x}}\n\n{t}"]
)
def test_a_caption_numbers_the_authors_table(typed):
    report = written("See @tbl-x.\n\n" + typed.format(t="| a |\n|---|\n| 1.50 |"))
    assert (report.lines, report.warnings) == (["See Table 1.", "Table 1: Mine."], [])


def test_numbers_in_a_table_keep_the_mark_that_was_typed():
    table = written("| a | b |\n|---|---|\n| 1,50 | 1.500 |", "language: de").blocks[0]
    assert [bool(column.numerals) for column in table.columns] == [True, False]


@pytest.mark.parametrize("name", ["Shot at 9.41 (2).png", "<Shot at 9.41 (2).png>", "Shot%20at%209.41%20(2).png"])
def test_a_pictures_name_may_hold_spaces(name):
    files = {"report.md": f"![The *bench*]({name})", "Shot at 9.41 (2).png": png()}
    assert Composed("report: report.md", files).lines == ["Figure 1: The <em>bench</>."]


def test_a_picture_is_found_beside_its_markdown_file():
    files = {"text/report.md": "![](b.png)\n\n![](a.png)", "text/b.png": png()}
    assert len(Composed("report: text/report.md", files).document.figures) == 2


@pytest.mark.parametrize(("size", "share"), [("45%", 0.45), ("82mm", 0.5), ("0.3\\textwidth", 0.3), ("400%", 1)])
def test_a_pictures_width(size, share):
    assert written(f"![](a.png){{width={size}}}").blocks[0].width == pytest.approx(share)


def test_pictures_on_one_line_are_panels_of_one_height():
    typed = "![Wide](a.png){#fig-a} ![Tall](b.png)\n: Both {#fig-ab}\n\n![](a.png)\n![](a.png)\n\n@fig-a in @fig-ab"
    report = written(typed, b_png=png(2000, 3000))
    assert report.lines == [
        "Figure 1: Both.",
        "(a): Wide",
        "(b): Tall",
        "Figure 2: ",
        "Figure 3: ",
        "Figure 1a in Figure 1",
    ]
    wide, tall = report.blocks[0].panels
    assert wide.width / tall.width == pytest.approx(2, rel=0.01) and wide.width + tall.width <= 1


def test_a_missing_picture_names_its_line():
    with pytest.raises(ExperimentError, match=r"report.md:3:.*no file 'c.png'"):
        written("One\ntwo\n![](c.png)")


PIECES = [
    "$", "$$", "\\", "\\[", "\\]", "\\(", "{", "}", "{{", "}}", "[", "]", "(", ")", "![", "](a.png)", "[^1]", ":",
    "^[", "@", "[@", "`", "```", "*", "_", "|", "|---|", "#", "# ", "a) ", "b) ", "1. ", "- ", "> ", ": ", "\n",
    "\n\n", " ", "{#x}", "{-}", "&", "%", "\\\\", "\\label{x}", "\\ref{x}", "\\SI", "\\ce", "\\text{", "\\rm ",
    "\\section", "\\footnote{", "\\begin{align}", "\\end{align}", "{{ p }}", "\U000f0000", "&#xF0001;", "WORD",
]  # fmt: skip


@seeded(400)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=14))
def test_no_word_is_lost_in_silence(pieces):
    typed = "Start " + "".join(pieces)
    try:
        report = Composed("measurements: {p: 1.0 ± 0.1}\nreport: report.md", {"report.md": typed.encode()})
    except ExperimentError:
        return
    kept = re.findall("WORD", re.sub(r"anchor='[^']*'|title='[^']*'", "", repr(report.document.sections)))
    assert report.warnings or len(kept) >= typed.count("WORD")


def test_a_caption_is_markdown():
    experiment = TROLLEY.replace("  run:\n", "  run:\n    caption: *All* runs: {{ m }}, see @tbl-run\n")
    assert written("{{ table run: t }}", experiment).lines == [
        "Table 1: <em>All</> runs: (2.0000 ± 0.0040) kg, see Table 1."
    ]
