"""Random tables in random dialects come back digit for digit."""

from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileOptions, Wanted

NUMBERS = st.builds(
    "{}{}.{}{}".format,
    st.sampled_from(["", "-"]),
    st.integers(0, 99_999),
    st.text("0123456789", min_size=1, max_size=6),
    st.sampled_from(["", "", "e-3", "E+02"]),
)
NAMES = st.lists(st.sampled_from(["t", "x", "Länge", "U_1", "Force", "m", "V"]), min_size=1, max_size=5, unique=True)


@st.composite
def files(draw):
    def one_of(*choices):
        return draw(st.sampled_from(choices))

    names = draw(NAMES)
    units = [one_of("s", "cm", "µA", "°C", "m/s^2") for _ in names]
    table = draw(st.lists(st.tuples(*[NUMBERS] * len(names)), min_size=1, max_size=8))
    delimiter, mark = one_of(",", ";", "\t", " ", "   ", ", "), one_of(".", ",")
    quote = '"' if delimiter == mark or (delimiter in ",;" and draw(st.booleans())) else ""
    trailing = one_of("", delimiter) if len(names) > 1 else ""

    def line(cells):
        return delimiter.join(f"{quote}{cell}{quote}" for cell in cells) + trailing

    style = one_of("{} ({})", "{} [{}]", "{} / {}", "row")
    header = [line(names), line(f"({unit})" for unit in units)]
    if style != "row":
        header = [one_of("", "# ") * (not quote) + line(map(style.format, names, units))]
    title = one_of([], ["Free fall"], ["Group 7, bench 2", ""], ["# U = 35 kV", "#"])
    lines = [*title, *header, *(line(cell.replace(".", mark) for cell in row) for row in table)]
    end = one_of("\n", "\r\n", "\r")
    content = (end.join(lines) + one_of("", end, end * 2)).encode(one_of("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    keys = one_of(names, range(1, len(names) + 1))
    return content, [Wanted(key) for key in keys], units, table


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(files())
def test_table_is_read_back_exactly(file):
    content, wanted, units, table = file
    columns = read_columns(content, "data.csv", FileOptions(), wanted).columns
    assert list(zip(*(column.typed for column in columns), strict=True)) == table
    assert [list(column.values) for column in columns] == [list(map(float, c)) for c in zip(*table, strict=True)]
    assert [column.unit for column in columns] == units
