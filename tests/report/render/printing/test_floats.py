"""Where figures and tables go, on pages 700 points high."""

from hypothesis import given
from hypothesis import strategies as st

from reportgen.report.render.printing.floats import Block, placed

from helpers import seeded


def blocks(*described):
    """From ("kind", height). A "picture" is a figure that can shrink, and "long" a table that runs over pages."""
    return [
        Block(
            index,
            {"picture": "figure", "long": "table"}.get(kind, kind),
            height,
            least=min(height, 30) if kind in ("text", "long") else height,
            broken=kind == "long",
            holds=kind == "heading",
            picture=height * (kind == "picture"),
            may_break=kind == "table" and height > 150,
        )
        for index, (kind, height) in enumerate(described)
    ]


def order(*described):
    return [block.index for block in placed(blocks(*described), 700)]


def test_what_fits_stays_in_its_place():
    assert order(("text", 300), ("figure", 300), ("text", 300), ("table", 100)) == [0, 1, 2, 3]


def test_text_fills_the_page_and_the_figure_heads_the_next():
    assert order(("text", 400), ("figure", 400), ("text", 150), ("text", 140), ("text", 100)) == [0, 2, 3, 1, 4]


def test_figures_keep_their_order_but_a_table_may_pass():
    assert order(("text", 400), ("figure", 400), ("figure", 50), ("table", 50), ("text", 240)) == [0, 3, 4, 1, 2]


def test_a_heading_stays_with_its_text():
    assert order(("text", 400), ("figure", 400), ("text", 270), ("heading", 20), ("text", 60)) == [0, 2, 1, 3, 4]


def test_nothing_passes_a_page_break():
    assert order(("text", 600), ("figure", 400), ("page", 0), ("text", 50)) == [0, 1, 2, 3]


def test_with_no_text_to_follow_a_picture_shrinks_or_a_table_breaks():
    assert 50 <= placed(blocks(("text", 350), ("picture", 400)), 700)[1].lowered <= 60
    assert placed(blocks(("text", 500), ("table", 250)), 700)[1].broken


def test_two_large_pictures_shrink_alike_to_share_a_page():
    first, second = placed(blocks(("picture", 420), ("picture", 420)), 700)
    assert first.lowered == second.lowered and 690 < first.height + second.height < 700


def test_a_long_table_does_not_pass_a_short_one():
    assert order(("text", 620), ("table", 140), ("long", 900), ("text", 60)) == [0, 3, 1, 2]


def test_or_else_the_figure_moves_up_but_not_over_its_heading():
    assert order(("heading", 20), ("text", 200), ("text", 250), ("figure", 400)) == [0, 1, 3, 2]
    assert order(("text", 400), ("heading", 20), ("text", 50), ("figure", 400)) == [0, 1, 2, 3]


KINDS = st.sampled_from(["text", "text", "heading", "figure", "picture", "table", "long", "page"])


@seeded(300)
@given(st.lists(st.tuples(KINDS, st.integers(1, 900)), max_size=25), st.integers(0, 690))
def test_each_block_is_printed_once_and_in_order_and_under_its_heading(described, start):
    result = placed(blocks(*described), 700, start)
    assert sorted(block.index for block in result) == list(range(len(described)))
    for kinds in (["figure"], ["table"], ["text", "heading", "page"]):
        indices = [block.index for block in result if block.kind in kinds]
        assert indices == sorted(indices)
    for at, block in enumerate(result):
        assert not any(later.kind == "heading" and later.index < block.index for later in result[at:])
