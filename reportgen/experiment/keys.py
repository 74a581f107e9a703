"""Every key of an experiment file. The reader checks against these, and the JSON Schema is made from them."""

from __future__ import annotations

from reportgen.experiment.shapes import BOOLEAN, INTEGER, QUANTITY, TEXT, Choice, Either, Key, ListOf, Named, Section
from reportgen.notation.language import LANGUAGES
from reportgen.notation.numbers import NOTATIONS
from reportgen.notation.rounding import DIGIT_RULES

DISTRIBUTION = Choice(("uniform", "triangular", "arcsine"))
FIT_METHOD = Choice(("stated", "residuals", "scaled"))
_DECIMAL = Choice(("point", "comma"))
_SCALE = Choice(("linear", "log"))
_PAIR = ListOf(Either((QUANTITY, ListOf(QUANTITY))))
_HEADERS = Either((QUANTITY, ListOf(QUANTITY)))
_LEVEL = Key(QUANTITY, "Confidence level of an expanded interval or a limit, such as 95%.")

COMPONENT = Section("an uncertainty", {
    "standard": Key(QUANTITY, "A standard uncertainty, or a percentage of the value."),
    "half_width": Key(QUANTITY, "Half the width of the range in which the error lies."),
    "distribution": Key(DISTRIBUTION, "How the error is spread over that range; uniform by default."),
    "expanded": Key(QUANTITY, "An expanded uncertainty, as on a certificate; needs k or level."),
    "k": Key(QUANTITY, "The coverage factor of the expanded uncertainty."),
    "level": Key(QUANTITY, "The confidence level of the expanded uncertainty, such as 95%."),
    "dof": Key(QUANTITY, "Its degrees of freedom; infinite by default."),
    "description": Key(TEXT, "What causes it; shown in the budget."),
    "from": Key(QUANTITY, "For a column read from a file: the column that holds each row's uncertainty."),
})  # fmt: skip
_COMPONENTS = Either((QUANTITY, COMPONENT, ListOf(Either((QUANTITY, COMPONENT)))))

RANGE = Section("a range", {
    "range": Key(QUANTITY, "Full scale, such as 20 V. A reading beyond it raises a warning."),
    "resolution": Key(QUANTITY, "One division or one digit, such as 1 mm."),
    "tolerance": Key(QUANTITY, "The maker's maximum error, such as 0.5% + 2 digits."),
    "class": Key(QUANTITY, "Accuracy class: the tolerance in percent of the range."),
})  # fmt: skip
CORRECTION = Section("a correction", {
    "offset": Key(QUANTITY, "Added to every reading."),
    "factor": Key(QUANTITY, "Multiplies every reading."),
})  # fmt: skip
INSTRUMENT = Section("an instrument", {
    **RANGE.keys,
    "ranges": Key(ListOf(RANGE), "Several ranges; each reading uses the smallest that holds it."),
    "reading": Key(Either((QUANTITY, COMPONENT)), "How well it is read, such as {half_width: 0.25 div}."),
    "zero": Key(_COMPONENTS, "Standard uncertainty of the offset, shared by all readings."),
    "scale": Key(_COMPONENTS, "Standard uncertainty of the gain, such as 1%, shared by all readings."),
    "repeatability": Key(Either((QUANTITY, COMPONENT)), "Known standard deviation of one reading."),
    "correction": Key(CORRECTION, "A known error: value = factor × reading + offset."),
    "tolerance_shared": Key(BOOLEAN, "Makes the whole tolerance shared (true) or independent (false)."),
    "kind": Key(Choice(("analog", "digital")), "Shown in the report."),
    "description": Key(TEXT, "Shown in the report."),
})  # fmt: skip

_ANY_NAME = {
    "description": Key(TEXT, "What it is, in words."),
    "symbol": Key(TEXT, "How it is printed, in LaTeX."),
    "unit": Key(QUANTITY, "Its unit, such as m/s^2."),
    "expected": Key(QUANTITY, "A value or a name to compare it with."),
    "level": _LEVEL,
}
_ANY_RESULT = {
    **_ANY_NAME,
    "monte_carlo": Key(Either((BOOLEAN, INTEGER)), "Propagate the distributions too: true, or a number of draws."),
    "bounds": Key(_PAIR, "[low, high]: the physically possible range, for one-sided limits. Either may be null."),
    "hypotheses": Key(ListOf(QUANTITY), "Candidate values; each gets its probability."),
}
CONSTANT = Section("a constant", {
    "value": Key(QUANTITY, "Its value, such as 9.803 m/s^2."),
    "codata": Key(TEXT, "A CODATA name, such as: speed of light in vacuum."),
    "uncertainty": Key(_COMPONENTS, "Its uncertainty, if it is not exact."),
    **_ANY_NAME,
})  # fmt: skip

FILE_OPTIONS = {
    "file": Key(TEXT, "A data file in or below the experiment's folder."),
    "sheet": Key(QUANTITY, "The sheet of a workbook."),
    "cells": Key(TEXT, "The cells that hold the table, such as B3:F42."),
    "transpose": Key(BOOLEAN, "The file has a quantity in each row."),
    "delimiter": Key(TEXT, "What separates the cells: comma, semicolon, tab, space, or the character."),
    "decimal": Key(TEXT, "The decimal mark in the file: point or comma."),
    "encoding": Key(TEXT, "The file's encoding, such as cp1252."),
    "skip": Key(INTEGER, "How many lines to pass over at the top."),
}
READINGS_FILE = Section("readings from a file", {
    **FILE_OPTIONS,
    "from": Key(_HEADERS, "The column: its header, or its position from 1."),
})  # fmt: skip
_REASON = Key(TEXT, "Why; it is printed in the report.")
EXCLUDED_ROWS = Section("an exclusion", {
    "rows": Key(Either((QUANTITY, ListOf(QUANTITY))), "Data rows, counted from 1; 3-7 is a run of rows."),
    "reason": _REASON,
})  # fmt: skip
EXCLUDED_READINGS = Section("an exclusion", {
    "readings": Key(Either((QUANTITY, ListOf(QUANTITY))), "Readings, counted from 1."),
    "reason": _REASON,
})  # fmt: skip
_EXCLUDE = Key(Either((EXCLUDED_ROWS, ListOf(EXCLUDED_ROWS))), "Rows to leave out, each with its reason.")

MEASUREMENT = Section("a measurement", {
    "value": Key(QUANTITY, "One reading, such as 10.02 cm or 5.253 ± 0.015 cm."),
    "readings": Key(Either((QUANTITY, ListOf(QUANTITY), READINGS_FILE)), "Repeated readings, or {file, from}."),
    "mean": Key(QUANTITY, "The mean of readings that are not listed; needs sd and n."),
    "sd": Key(QUANTITY, "Their standard deviation."),
    "n": Key(INTEGER, "Their number."),
    "between": Key(_PAIR, "[low, high]: all that is known is that the value lies in there."),
    "distribution": Key(DISTRIBUTION, "How it is spread between them; uniform by default."),
    "counts": Key(Either((QUANTITY, ListOf(QUANTITY), READINGS_FILE)), "A number of random events, or several."),
    "successes": Key(INTEGER, "How many of the trials succeeded."),
    "trials": Key(INTEGER, "How many trials were made."),
    "instrument": Key(TEXT, "The instrument that it was read on."),
    "uncertainty": Key(_COMPONENTS, "Further independent uncertainties, one or a list."),
    "dof": Key(QUANTITY, "Degrees of freedom of the ± in value, or of the interval."),
    "exclude": Key(Either((EXCLUDED_READINGS, ListOf(EXCLUDED_READINGS))), "Readings to leave out, with the reason."),
    **_ANY_RESULT,
})  # fmt: skip
CORRELATION = Section("a correlation", {
    "between": Key(ListOf(TEXT), "The two measurements."),
    "coefficient": Key(QUANTITY, "Between their total uncertainties, from -1 to 1."),
})  # fmt: skip

INTERVAL_CELL = Section("a cell", {key: MEASUREMENT.keys[key] for key in ("between", "distribution")})
_CELLS = ListOf(Either((QUANTITY, ListOf(QUANTITY), INTERVAL_CELL)))
COLUMN = Section("a column", {
    "values": Key(Either((QUANTITY, _CELLS)), "Its cells, if the table has no rows or file."),
    "from": Key(_HEADERS, "Its header or position in the file; a list gives repeated readings."),
    "instrument": Key(TEXT, "The instrument that it was read on."),
    "uncertainty": Key(_COMPONENTS, "Independent uncertainty of each row, or {from: column}."),
    "counts": Key(BOOLEAN, "The cells are numbers of random events."),
    "text": Key(BOOLEAN, "The cells are labels."),
    "pooled": Key(BOOLEAN, "false: fits weigh each row by its own standard deviation."),
    **_ANY_NAME,
})  # fmt: skip
TABLE = Section("a table", {
    "columns": Key(Named(Either((QUANTITY, COLUMN))), "The columns, by name."),
    "rows": Key(Either((TEXT, ListOf(_CELLS))), "A list for each row, or text pasted from a spreadsheet."),
    **FILE_OPTIONS,
    "group_by": Key(TEXT, "Rows with the same value in this column become repeated readings."),
    "exclude": _EXCLUDE,
    "description": Key(TEXT, "The table's caption."),
})  # fmt: skip

FORMULA = Section("a formula", {"formula": Key(QUANTITY, "Such as 4 * pi^2 * L / T^2."), **_ANY_RESULT})
AXES = Section("axes", {"x": Key(_SCALE, "The horizontal axis."), "y": Key(_SCALE, "The vertical axis.")})
_AXES = Key(AXES, "Linear or logarithmic paper.")
PARAMETER = Section("a parameter", {
    "start": Key(QUANTITY, "A rough value from which a non-linear fit starts."),
    **_ANY_RESULT,
})  # fmt: skip
FIT = Section("a fit", {
    "law": Key(TEXT, "The expected law, such as T^2 = p * L + q."),
    "parameters": Key(Either((TEXT, ListOf(TEXT), Named(Either((QUANTITY, PARAMETER))))), "What is to be fitted."),
    "x": Key(TEXT, "What goes on the horizontal axis."),
    "uncertainties": Key(FIT_METHOD, "Where the weights and the parameters' uncertainties come from."),
    "exclude": _EXCLUDE,
    "range": Key(_PAIR, "[low, high]: fit only the points with x in there. Either may be null."),
    "axes": _AXES,
    "by": Key(TEXT, "A column; each of its groups is fitted separately."),
    "chosen_points": Key(_PAIR, "[x1, x2], or [[x1, y1], [x2, y2]] from a graph drawn by hand."),
    "description": Key(TEXT, "The fit's heading."),
})  # fmt: skip
_NAMES = Either((TEXT, ListOf(TEXT)))
GRAPH = Section("a graph", {
    "x": Key(TEXT, "A column, or a formula of columns."),
    "y": Key(_NAMES, "One or several columns or formulas."),
    "fits": Key(_NAMES, "Fits whose curves are drawn."),
    "axes": _AXES,
    "description": Key(TEXT, "The figure's caption."),
})  # fmt: skip

CONVENTIONS = Section("conventions", {
    "digits": Key(Choice(DIGIT_RULES), "Significant digits of an uncertainty."),
    "notation": Key(Choice(NOTATIONS), "How a result is written."),
    "decimal": Key(_DECIMAL, "The decimal mark; by default the language's."),
    "resolution": Key(Choice(("add", "per-reading", "larger", "scatter")), "How it joins the readings' scatter."),
    "propagation": Key(Choice(("quadrature", "maximum")), "Standard uncertainties, or the worst case."),
    "fit": Key(FIT_METHOD, "The method of every fit that names none."),
    "level": _LEVEL,
    "compatible_within": Key(QUANTITY, "Two values are compatible when |t| is below this; 3 by default."),
})  # fmt: skip
TEXT_SECTIONS = Section("text", {
    name: Key(Either((TEXT, ListOf(TEXT))), f"{what} Markdown, with $maths$, images and {{{{ name }}}}.")
    for name, what in {
        "abstract": "The report in a few lines.",
        "aim": "What was to be found out.",
        "theory": "The physics behind it.",
        "procedure": "What was done.",
        "observations": "What was noticed while measuring.",
        "discussion": "What the results mean, and what limits them.",
        "conclusions": "The answer.",
        "references": "Sources.",
        "appendix": "Anything else.",
    }.items()
})  # fmt: skip

EXPERIMENT = Section("an experiment", {
    "format": Key(INTEGER, "The version of this file format: 1."),
    "title": Key(QUANTITY, "The report's title."),
    "authors": Key(_NAMES, "Who did the experiment."),
    "course": Key(QUANTITY, "Printed under the title."),
    "date": Key(QUANTITY, "Printed as typed."),
    "language": Key(Choice(LANGUAGES), "The language of the report."),
    "conventions": Key(Either((TEXT, CONVENTIONS)), "The course's rules, or the path of a file that holds them."),
    "text": Key(TEXT_SECTIONS, "The prose of the report."),
    "instruments": Key(Named(INSTRUMENT), "What was used to measure, by name."),
    "constants": Key(Named(Either((QUANTITY, CONSTANT))), "Values that were not measured, by name."),
    "measurements": Key(Named(Either((QUANTITY, ListOf(QUANTITY), MEASUREMENT))), "Measured quantities, by name."),
    "correlations": Key(ListOf(CORRELATION), "Known correlations between measurements."),
    "tables": Key(Named(TABLE), "Data in rows and columns, by name."),
    "formulas": Key(Named(Either((QUANTITY, FORMULA))), "Computed quantities, by name."),
    "fits": Key(Named(FIT), "Laws to fit to the data, by name."),
    "graphs": Key(Named(GRAPH), "Further figures, by name."),
    "compare": Key(ListOf(ListOf(TEXT)), "Pairs of results to set side by side: [[a, b]]."),
    "results": Key(_NAMES, "The results to highlight; by default those that nothing else uses."),
    "claimed": Key(Named(QUANTITY), "Results worked out by hand, for `reportgen check`."),
})  # fmt: skip
