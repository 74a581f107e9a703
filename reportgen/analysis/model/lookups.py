"""What `{{ name }}` in the author's text stands for. It is a look-up, and never an expression."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError, Problems, located, nearest, suggest
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.spans import BLOCKS, LOOK_UP, all_spans, is_spaced
from reportgen.fitting.goodness import Goodness

OF_A_QUANTITY = ("value", "uncertainty", "relative", "t", "deviation")
OF_A_FIT = ("chi2", "dof", "reduced_chi2", "p_value", "residual_sd", "n")
_LOOK_UP = re.compile(r"(\w+(?:\.\w+)*?)(?: *\[ *(-?\d{1,9}) *\])?(?:\.(\w+))?")


@dataclass(frozen=True)
class OfQuantity:
    """A single value, or one `part` of it. `name` is its comparison's; a row of a text column has a `label`."""

    quantity: Quantity
    name: str
    part: str = ""
    label: str | None = None


@dataclass(frozen=True)
class OfFit:
    fit: FitResult
    part: str
    value: float


def look_up(reference: Reference, scope: Scope) -> OfQuantity | OfFit:
    with located(reference.location):
        return _found(reference.name, scope)


def highlighted(reference: Reference, scope: Scope) -> Quantity:
    """An entry of `results`: a single value, or a column of numbers."""
    with located(reference.location):
        quantity = scope.find(reference.name)
        if isinstance(quantity, ColumnQuantity) and quantity.labels:
            raise InputError(f"{reference.name} holds labels, and no results", "name a column of numbers")
        return quantity


def check_look_ups(scope: Scope, problems: Problems) -> None:
    """Notes each `{{ name }}` of the author's text that stands for nothing."""
    for prose in scope.experiment.prose:
        for reference in references_in(prose):
            with problems.collect(), suppress(AlreadyReportedError):
                look_up(reference, scope)


def references_in(prose: Prose) -> Iterator[Reference]:
    for span, line in all_spans(prose.text):
        if span.kind == "value":
            yield Reference(span.text, prose.line(line))
        elif span.kind in ("maths", "display"):
            for found in LOOK_UP.finditer(span.text):
                if is_spaced(found):
                    yield Reference(found[2], prose.line(line + span.text.count("\n", 0, found.start())))


def _found(text: str, scope: Scope) -> OfQuantity | OfFit:
    if not (parts := _LOOK_UP.fullmatch(text)):
        raise _no_look_up(text)
    name, row, part = parts[1], int(parts[2]) if parts[2] else None, parts[3] or ""
    if part and row is None and _is_own(text, part, scope):
        name, part = text, ""
    owner, _, last = name.rpartition(".")
    if owner in scope.names.fits and last in OF_A_FIT and not part and not _is_own(name, last, scope):
        name, part = owner, last  # fit.chi2[2]
    if name in scope.names.fits and part and (part not in OF_A_QUANTITY or name not in scope.names.short):
        return _of_fit(name, part, row, scope)
    whole = scope.find(name)
    quantity = _single(whole, name, row)
    if isinstance(whole, ColumnQuantity) and whole.labels and not part:
        return OfQuantity(quantity, text, label=whole.labels[quantity.row])
    if part and (part not in OF_A_QUANTITY or math.isnan(quantity.scalar.value)):
        raise InputError(f"{name} has no '{part}'", suggest(part, OF_A_QUANTITY))
    if part in ("t", "deviation") and quantity.definition.expected is None:
        raise InputError(f"{name} has no expected value to compare it with", "give it one with `expected`")
    return OfQuantity(quantity, quantity.name + (f"[{row}]" if row else ""), part)


def _is_own(name: str, last: str, scope: Scope) -> bool:
    """Whether a dotted name is to be read as the author's: a column or a parameter, or a slip for one."""
    names, owner = scope.names, name.rpartition(".")[0]
    if name in names.entries:
        return True
    is_table = owner in names.tables or any(full.startswith(f"{owner}.") for full in scope.quantities)
    if is_table and last in scope.quantities and scope.quantities[last].name == name:
        return True
    return is_table and owner not in names.fits and not (owner in names.short and last in OF_A_QUANTITY)


def _no_look_up(text: str) -> InputError:
    first = text.partition(" ")[0]
    if re.fullmatch(r"[^\W\d]+ +\w[\w :,.]*", text):
        return InputError(f"there is no block '{first}'", suggest(first, BLOCKS, "the blocks are"))
    return InputError(
        f"'{text}' is not a name, and nothing is computed in the text",
        "define it under `formulas`, and write that name",
    )


def _single(quantity: Quantity, name: str, row: int | None) -> Quantity:
    if not isinstance(quantity, ColumnQuantity):
        if row is not None:
            raise InputError(f"{name} is one value, and has no rows", f"write just {name}")
        return quantity
    if row is None:
        fix = f"name a row, as in {name}[1], or define a formula such as mean({name})"
        raise InputError(f"{name} is a column, and one value is needed here", fix)
    count = len(quantity.rows.excluded)
    if not 0 < row <= count:
        raise InputError(f"{name} has no row {row}", f"its rows are 1 to {count}")
    undefined = quantity.undefined is not None and quantity.undefined[row - 1]
    if not quantity.labels and (undefined or math.isnan(quantity.value.value[row - 1])):
        raise InputError(f"{name} has no value in row {row}", "name another row")
    return quantity.at_row(row - 1)


def _of_fit(name: str, part: str, group: int | None, scope: Scope) -> OfFit:
    if name not in scope.fits:
        raise AlreadyReportedError
    fit = scope.fits[name]
    if part not in OF_A_FIT:
        choices = [*(parameter.label for parameter in fit.parameters), *OF_A_FIT]
        similar = nearest(part, choices)
        fix = f"did you mean '{name}.{similar}'?" if similar else suggest(part, choices)
        raise InputError(f"'{name}.{part}' is not defined", fix)
    goodness = fit.goodness if group is None else _of_group(fit, group)
    value, dof = getattr(goodness, part), goodness.dof
    if value is None and not dof:
        raise InputError(f"the fit {name} has no degrees of freedom, and so no {part}", "fit more points")
    if value is None:
        fix = f"write {name}.residual_sd, or give the points uncertainties and use `uncertainties: stated`"
        raise InputError(f"the fit {name} takes its uncertainty from the residuals, so it has no χ²", fix)
    return OfFit(fit, part, value)


def _of_group(fit: FitResult, number: int) -> Goodness:
    if not fit.spec.by or fit.is_joint:
        raise InputError(f"the fit {fit.name} has no groups that are fitted apart", "leave out the [ ]")
    if not (group := next((group for group in fit.groups if group.place == number - 1), None)):
        raise InputError(f"the fit {fit.name} has no group {number}", "count the rows of its table from 1")
    return group.solution.goodness
