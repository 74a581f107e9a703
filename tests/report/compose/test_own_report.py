"""The author's own report: its blocks and values, `omit`, and the outline."""

import re
import shutil
from pathlib import Path

import pytest

import reportgen
from reportgen import ExperimentError
from reportgen.report.compose.outline import outline_of

from documents import TROLLEY, Composed, written
from helpers import EVERYTHING, EXAMPLES, analysed, refusal, table

REPEATED = "measurements:\n  T: {readings: [2.1, 2.0, 2.2, 2.1, 1.9, 2.0, 2.1, 2.3, 2.0, 2.1, 2.2, 1.8], unit: s}\n"


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("v", "(2.000 ± 0.045) m/s"),
        ("motion.v.value", "2.000 m/s"),
        ("v.uncertainty", "0.045 m/s"),
        ("m.relative", "0.20 %"),
        ("p.t", "1.1"),  # 0.1 / hypot(2 · 0.0447, 2 · 0.004)
        ("p.deviation", "2.6 %"),
        ("x[2]", "(5.10 ± 0.10) m"),
        ("run.x[4].value", "8.90 m"),
        ("t[3]", "3.0 s"),
        ("mark[2]", "b"),
        ("motion.chi2", "4.00"),
        ("motion.reduced_chi2", "2.00"),
        ("motion.p_value", "0.14"),  # exp(−χ²/2), for two degrees of freedom
        ("motion.residual_sd", "0.141 m"),
        ("motion.dof", "2"),
        ("motion.n", "4"),
    ],
)
def test_a_value_in_a_sentence(name, printed):
    assert written(f"{{{{ {name} }}}}").lines == [printed]


def test_the_goodness_of_one_group_and_of_all():
    experiment = table(k=[1, 1, 2, 2], y={"uncertainty": 1, "values": [0, 2, 0, 4]}, x=[1, 1, 1, 1])
    experiment += "fits: {f: {law: y = a * x, parameters: [a], by: k}}"
    assert written("{{ f.chi2[1] }} {{ f.chi2[2] }} {{ f.chi2 }} {{ f.dof }}", experiment).lines == ["2.00 8.00 10.0 2"]


def test_the_authors_own_name_wins():
    assert written("{{ motion.n }}", TROLLEY.replace("x0", "n")).lines == ["(1.00 ± 0.12) m"]


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("t = {{ t[1] }}", r"t = 1.0\,\mathrm{s}"),
        ("t = {{t[1]}}", r"t = 1.0\,\mathrm{s}"),
        (r"\frac{{ t[1] }}{{ t[2] }}", r"\frac{1.0\,\mathrm{s}}{2.0\,\mathrm{s}}"),
        (r"\frac{{m}}{{v}}", r"\frac{{m}}{{v}}"),
        ("{{ t[2] }}^2", r"(2.0\,\mathrm{s})^2"),
        (r"2 \cdot {{ k }} - {{ z }}", r"2 \cdot (3.00 \pm 0.10) - (-1)"),
        (r"\text{at {{ t[1] }}}", r"{\text{at }1.0\,\mathrm{s} }"),
    ],
)
def test_a_value_in_maths(typed, latex):
    report = written(f"${typed}$", TROLLEY + "constants: {k: 3.0 ± 0.1, z: -1}")
    assert (report.lines, report.warnings) == ([f"⟦{latex}⟧"], [])


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("{{ P }}", "did you mean 'p'"),
        ("$a = {{ nothing }}$", "'nothing' is not defined"),
        ("{{ 2 * p }}", "nothing is computed"),
        ("{{ p.__class__ }}", "has no '__class__'"),
        ("{{ x }}", r"x\[1\]"),
        ("{{ x[5] }}", "rows are 1 to 4"),
        ("{{ m.t }}", "no expected value"),
        ("{{ motion.chi }}", "motion.chi2"),
        ("{{ tabel run }}", "did you mean 'table'"),
        ("{{ table runs }}", "did you mean 'run'"),
        ("{{ table run: t, y }}", "no column 'y'"),
        ("{{ table motion }}", "no groups"),
        ("{{ figure moton }}", "did you mean 'motion'"),
        ("{{ figure m }}", "ten readings"),
        ("{{ fit p }}", "no fit 'p'"),
        ("{{ budget x }}", "is a column"),
        ("{{ comparison m }}", "nothing compares m"),
        ("{{ section result }}", "did you mean 'results'"),
    ],
)
def test_a_wrong_name_is_an_error_at_its_line(typed, said):
    with pytest.raises(ExperimentError, match=f"(?s)report.md:3:.*{said}"):
        written(f"# One\n\n{typed}")


def test_a_fit_without_weights_has_no_chi2():
    with pytest.raises(ExperimentError, match="residual_sd"):
        written("{{ motion.chi2 }}", TROLLEY.replace(", uncertainty: 0.1", ""))


@pytest.mark.parametrize(
    ("line", "said"),
    [("report: gone.md", "no file 'gone.md'"), ("report: mine.docx", "Markdown"), ("omit: [bugdet]", "'budget'")],
)
def test_a_wrong_key(line, said):
    assert said in str(refusal(f"title: T\n{line}"))


def test_nothing_stands_in_an_own_report_but_what_is_placed():
    report = written("# Mine\n- entry\n{{ figure motion }}\nWords.")
    assert [line[:8] for line in report.lines] == ["# 1 Mine", "• entry", "Figure 1", "Words."]
    assert not report.document.results_first and "circled" not in report.lines[2]


def test_a_section_leaves_out_what_is_placed_elsewhere():
    whole = written("{{ section data }}\n\n{{ section analysis }}")
    moved = written("{{ figure motion }}\n{{ table run }}\n{{ section data }}\n{{ section analysis }}")
    for report in (whole, moved):
        anchors = [block.anchor for block in report.blocks if block.kind in ("table", "figure")]
        assert anchors.count("tbl-run") == 1 and len(report.document.figures) == 1 and not report.warnings
    assert moved.blocks[0].anchor == "fig-motion"


def test_an_excerpt_leaves_the_whole_table_in_the_data():
    report = Composed(TROLLEY + "text:\n  aim: |\n    {{ table run: t }}")
    assert "Table 2 holds the readings of ⟦t⟧ and ⟦x⟧." in report.lines


def test_a_block_under_text_moves_there():
    report = Composed(TROLLEY + "text:\n  discussion: |\n    {{ figure motion }}\n\n    # Why")
    assert report.lines[-3:-2] == ["# 4 Discussion"] and report.lines[-1] == "## 4.1 Why"
    assert [figure.anchor for figure in report.document.figures] == ["fig-motion"]


def test_the_abstract_stands_first_and_other_texts_must_be_placed():
    experiment = "text:\n  abstract: Short.\n  aim: Mine.\n  theory: Lost.\n  discussion: Said again."
    report = written("# One\n{{ section aim }}\n\nSaid\nagain.", experiment)
    assert report.lines == ["# - Abstract", "Short.", "# 1 One", "Mine.", "Said again."]
    assert report.warnings == [("unplaced-text", 4)]


def test_a_text_cannot_place_itself():
    with pytest.raises(ExperimentError, match="inside itself"):
        written("{{ section aim }}", "text:\n  aim: |\n    {{ section aim }}")


def test_advice_on_what_appears_nowhere():
    experiment = TROLLEY + "results: [p]"
    assert sorted(written("{{ table run: t }}", experiment).advice) == ["unplaced-data"] * 2 + ["unplaced-working"]
    assert written("{{ m }}\n\n{{ table run }}\n\n{{ working p }}", experiment).advice == []


def test_the_box_of_results_stands_where_it_is_placed():
    assert written("{{ section results }}\n# One").document.results_first
    assert written("# One\n{{ section results }}").lines == ["# 1 One", "<results>"]


def test_a_column_as_a_result():
    experiment = table(body={"text": "true", "values": "ABC"}, m={"unit": "g", "uncertainty": 0.2, "values": [2, 4, 6]})
    report = Composed(experiment + "    exclude: [{rows: [2], reason: wet}]\nformulas: {h: m / 2}\nresults: [h]")
    found = [(result.label, str(result.value)) for result in report.document.results]
    assert found == [("A", "(1.00 ± 0.10) g"), ("C", "(3.00 ± 0.10) g")]


@pytest.mark.parametrize("where", ["omit: [{}]", "conventions: {{omit: {}}}"])
@pytest.mark.parametrize(
    ("part", "sign"),
    [("budget", "budget of"), ("graphical", "Graphical|circled"), ("working", r"u\(p\)"), ("histogram", "Figure 2")],
)
def test_omit(where, part, sign):
    experiment = TROLLEY.replace("measurements:\n", REPEATED)
    assert re.search(sign, " ".join(Composed(experiment).lines))
    assert not re.search(sign, " ".join(Composed(experiment + where.format(part)).lines))


def test_what_is_placed_is_not_omitted():
    assert not Composed(TROLLEY + "omit: results").document.results_first
    assert "budget of" in " ".join(written("{{ budget p }}", TROLLEY + "omit: budget").lines)


def test_a_histogram_stands_once():
    report = written("{{ working T }}\n\n# Next\n{{ figure T }}\n\n@fig-T", REPEATED)
    assert [line[:8] for line in report.lines[-3:]] == ["# 1 Next", "Figure 1", "Figure 1"] and not report.warnings


def test_fits_come_in_the_files_order():
    experiment = table(x=[1, 2, 3], y=[2.1, 3.9, 6.2]) + (
        "formulas: {late: 2 * b, early: 2 * a, z: x^2}\n"
        "fits: {one: {law: y = a * z, parameters: [a]}, two: {law: y = b * x, parameters: [b]}}"
    )
    steps = re.findall(r"\{\{ (?:fit|working) (\w+)", outline_of(analysed(experiment)))
    assert steps == ["z", "one", "two", "late", "early"]


AWKWARD = (
    TROLLEY.replace(
        "parameters: [v, x0]", r'parameters: [v, x0], description: "a*b* _c_ [d](e) @f $5 {#g} $\tau$ \\ # {-}"'
    )
    + """\
graphs:
  motion: {x: t, y: x}
  'x_{1}: place vs. time.': {x: t, y: x}
text:
  abstract: In *short*, {{ p }}.
  aim: [one, two]
  theory: |
    ### Deep {#sec-deep}
    Words[^1] in @sec-deep.

    [^1]: A note.
  procedure: |
    Underlined
    ----------
    {{ table run: t }}
  discussion: "More[^1].\\n\\n[^1]: Another."
  references: "[1]: https://example.org"
"""
)


@pytest.mark.parametrize(
    "source", [*EXAMPLES, EVERYTHING, AWKWARD], ids=lambda source: getattr(source, "stem", "awkward")
)
def test_the_unchanged_outline_gives_the_same_report(source):
    files, text = {}, source
    if isinstance(source, Path):
        paths = [path for path in source.parent.rglob("*") if path.is_file()]
        files = {path.relative_to(source.parent).as_posix(): path.read_bytes() for path in paths}
        text = re.sub(r"(?m)^report: .*| (?:from|of) @eq-\w+", "", source.read_text("utf-8"))
    automatic = Composed(text, files)
    outline = outline_of(automatic.analysis)
    own = Composed(text + "\nreport: mine.md", {**files, "mine.md": outline.encode()})
    assert own.lines == automatic.lines and own.document.results_first == automatic.document.results_first
    assert [(s.key, s.anchor) for s in own.document.sections] == [
        (s.key, s.anchor) for s in automatic.document.sections
    ]
    assert sorted(code for code, _ in own.warnings) == sorted(code for code, _ in automatic.warnings)
    assert "unknown-reference" not in dict(own.warnings) and own.advice in ([], ["unplaced-text"])


def test_outline_writes_the_prose_and_never_overwrites(cli, write):
    write("lab/a.yaml", TROLLEY + "text: {aim: To find $p$.}")
    finished = cli("outline", "lab/a.yaml")
    assert finished.status == 0 and "report: report.md" in finished.out
    assert "# Aim\n\nTo find $p$.\n" in (first := Path("lab/report.md").read_text("utf-8"))
    assert cli("outline", "lab/a.yaml", "--language", "de").status == 2
    assert Path("lab/report.md").read_text("utf-8") == first == cli("outline", "lab/a.yaml", "-o", "-").out


def test_outline_writes_the_file_that_is_already_named(cli, write):
    write("a.yaml", TROLLEY + "report: mine.md")
    assert cli("outline", "a.yaml").status == 0 and cli("build", "a.yaml", "-o", "a.html", "--strict").status == 0


def test_the_markdown_and_the_bibliography_travel_with_the_report(cli, write):
    write("own/a.yaml", "measurements: {x: 1.0 ± 0.1}\nreport: a.md\nbibliography: a.bib")
    write("own/a.md", "{{ x }} [@a]")
    write("own/a.bib", "@misc{a, title = {A}}")
    reportgen.build(Path("own/a.yaml"), "a.html")
    shutil.rmtree("own")
    assert '"status": "pass"' in cli("check", "a.html", "--json").out
