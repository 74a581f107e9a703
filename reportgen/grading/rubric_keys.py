"""Every key of a rubric."""

from __future__ import annotations

from reportgen.experiment.schema import EXPERIMENT
from reportgen.experiment.syntax.keys import BOOLEAN, INTEGER, QUANTITY, TEXT, Either, Key, ListOf, Named, Section

_POINTS = {"points": Key(QUANTITY, "What it is worth; 1 by default.")}
_NAMES = Either((TEXT, ListOf(TEXT)))
_EXTRA = {"extra_uncertainty": Key(BOOLEAN, "Whether an `uncertainty` may be added beside the rubric's instrument.")}

CLAIM = Section("a required claim", {**_POINTS, "unit": Key(TEXT, "The unit in which it must be given.")})
FORMULA = Section("a formula's points", _POINTS)
MANUAL = Section("points that a person gives", _POINTS)
REFERENCE = Section("a reference", {
    "value": Key(QUANTITY, "The reference value, with or without an uncertainty."),
    "within": Key(QUANTITY, "How close: a number of standard uncertainties, a percentage, or a quantity."),
    **_POINTS,
})  # fmt: skip
LARGEST = Section("a largest uncertainty", {"at_most": Key(QUANTITY, "Such as 2%."), **_POINTS})
FEWEST = Section("a smallest number", {"at_least": Key(INTEGER, "How many."), **_POINTS})
MOST = Section("a largest number", {"at_most": Key(INTEGER, "How many."), **_POINTS})
SECTIONS = Section(
    "required sections", {"required": Key(_NAMES, "Keys of `text`, or headings of an own report."), **_POINTS}
)

QUANTITY_RULES = Section("a required quantity", {
    "claim": Key(Either((QUANTITY, CLAIM)), "It must be under `claimed`, and be right. A number gives the points."),
    "formula": Key(Either((QUANTITY, FORMULA)), "The student's formula must give what the rubric's does."),
    "reference": Key(Either((QUANTITY, REFERENCE)), "The recomputed value must be close to this."),
    "uncertainty": Key(Either((QUANTITY, LARGEST)), "The largest relative uncertainty."),
    "readings": Key(Either((INTEGER, FEWEST)), "The fewest readings of a measurement, or in each row of a column."),
    "instrument": Key(TEXT, "One of the rubric's instruments, used in place of the student's."),
    "aliases": Key(_NAMES, "Other names that students may give it."),
    **_EXTRA,
})  # fmt: skip

RUBRIC = Section("a rubric", {
    "format": EXPERIMENT.keys["format"],
    "title": Key(QUANTITY, "The heading of the class page."),
    "language": Key(EXPERIMENT.keys["language"].shape, "Of the class page. Feedback follows each submission."),
    "quantities": Key(Named(QUANTITY_RULES), "What every submission must have, by name."),
    "fitted_points": Key(Either((INTEGER, FEWEST)), "The fewest points in a fit."),
    "excluded": Key(Either((INTEGER, MOST)), "The most rows and readings that may be excluded."),
    "sections": Key(Either((_NAMES, SECTIONS)), "The text sections that must be written."),
    "manual": Key(Named(Either((QUANTITY, MANUAL))), "Points that only a person can give, by name."),
    **_EXTRA,
    **{
        key: Key(EXPERIMENT.keys[key].shape, f"The course's {key}. They win over the student's.")
        for key in ("conventions", "instruments", "constants", "formulas", "fits")
    },
})  # fmt: skip
