"""What a look-up such as `{{ g }}` or `{{ line.chi2 }}` prints."""

from __future__ import annotations

from dataclasses import replace

from reportgen.analysis.model.lookups import OfFit, OfQuantity, look_up
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.outcome import Analysis
from reportgen.errors import ExperimentError, InputError, Location, located
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.experiment import Experiment
from reportgen.notation.numbers import NumberStyle, Written
from reportgen.notation.rounding import significant
from reportgen.units.parse import PERCENT


def quoted_value(analysis: Analysis, reference: Reference) -> Written | str:
    found = look_up(reference, analysis.scope)
    with located(reference.location):
        return _of_fit(found, analysis.experiment.style) if isinstance(found, OfFit) else _of_quantity(found, analysis)


def is_name(scope: Scope, text: str) -> bool:
    try:
        look_up(Reference(text, Location("")), scope)
    except ExperimentError:
        return False
    return True


def written_t(t: float, experiment: Experiment) -> Written:
    """t as printed, with a second decimal where the first would put it on the limit."""
    on_the_limit = abs(abs(t) - experiment.conventions.compatible_within) < 0.05
    return experiment.style.fixed(t, 2 if on_the_limit or abs(t) < 0.1 else 1 if abs(t) < 100 else 0)


def _of_quantity(found: OfQuantity, analysis: Analysis) -> Written | str:
    quantity, style = found.quantity, analysis.experiment.style
    if found.label is not None:
        return found.label
    u, size = analysis.u(quantity), abs(quantity.scalar.value)
    if not found.part or (found.part == "value" and not u):
        return analysis.written(quantity)
    if found.part in ("value", "uncertainty"):
        both = replace(style, notation="plus-minus").result(quantity.scalar.value, u, quantity.unit)
        if found.part == "value":
            return replace(analysis.written(quantity) if style.notation == "implied" else both, uncertainty="")
        return replace(both, value=both.uncertainty, uncertainty="") if u else style.exact(0, quantity.unit)
    if found.part == "relative":
        if not size or quantity.unit.zero:
            why = f"is in {quantity.unit}, whose zero is arbitrary" if size else "is zero"
            raise InputError(
                f"{found.name} {why}, so it has no relative uncertainty", f"write {found.name}.uncertainty"
            )
        return style.figures(100 * u / size, 2, PERCENT) if u else style.exact(0, PERCENT)
    entry = next((entry for entry in analysis.comparisons if entry.name == found.name), None)
    if entry is None:
        raise InputError(f"{found.name} is excluded, and so is not compared", "name another row")
    if found.part == "t" and entry.t is not None:
        return written_t(entry.t, analysis.experiment)
    if found.part == "deviation" and entry.relative is not None:
        return style.figures(100 * entry.relative, 2, PERCENT)
    if found.part == "t":
        raise InputError(f"neither {found.name} nor its expected value has an uncertainty", "write .deviation")
    raise InputError(f"{found.name} has no deviation in percent from this expected value", f"write {found.name}.t")


def _of_fit(found: OfFit, style: NumberStyle) -> Written:
    if found.part in ("n", "dof"):
        return style.fixed(found.value, 0)
    if found.part != "p_value":
        return style.figures(found.value, 3, *([found.fit.y.unit] if found.part == "residual_sd" else []))
    if 0 < found.value < 0.001:
        return style.typed(significant(found.value, 2))
    return style.fixed(found.value, 2 if 0.1 <= found.value < 0.99 else 3)
