"""Temperatures on scales whose zero is arbitrary.

A formula is safe if it does not care where that zero lies. So all its temperatures are raised together, and the
result must either stay put (a difference) or rise with them (a temperature).
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reportgen.analysis.model.quantity import Input, Quantity
from reportgen.errors import InputError
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Node
from reportgen.units.parse import parse_unit
from reportgen.units.unit import Unit

KELVIN = parse_unit("K")
_ELSEWHERE = 37.3  # kelvin; at 0 °C alone, T² would seem to stay put
_MOST_TRIALS = 64


@dataclass(frozen=True)
class Frame:
    """How a formula's inputs enter it. Temperatures count from the zero of `scale`.

    `rises` says how each input moves with all temperatures, and `zero_sensitivity` how the result does:
    exactly 0 or 1 where it is safe, and None where no input is a temperature.
    """

    inputs: dict[str, Input]
    scale: Unit
    rises: dict[str, Any]
    zero_sensitivity: Any


def is_absolute(quantity: Quantity) -> bool:
    """A temperature, or a value in kelvin that may be one."""
    return quantity.unit.is_temperature and not quantity.unit.difference and quantity.zero_scale is None


def frame_for(tree: Node, leaves: Mapping[str, Quantity], allowed: Sequence[int], scale: Unit | None = None) -> Frame:
    """The first way to read `tree` that gives one of the `allowed` sensitivities."""
    certain = [key for key, leaf in leaves.items() if leaf.unit.zero]
    zero_scales = [leaf.zero_scale for leaf in leaves.values() if leaf.zero_scale is not None]
    # A value in kelvin may be a rise, and a fit's parameter may be used apart from its graph.
    doubtful = [key for key, leaf in leaves.items() if key not in certain and (leaf.zero_scale or is_absolute(leaf))]
    if not certain and not doubtful:
        return Frame({key: Input.in_si(leaf) for key, leaf in leaves.items()}, KELVIN, {}, None)
    if len({zero_scale.zero for zero_scale in zero_scales}) > 1:
        raise InputError("it mixes fits whose temperatures are on different scales", "use predict(…) or invert(…)")
    scale = zero_scales[0] if zero_scales else scale or (leaves[certain[0]].unit if certain else KELVIN)
    for moving in _subsets(doubtful) if certain else [doubtful]:
        frame = frame_with(leaves, scale, [*certain, *moving])
        for zero_sensitivity in allowed:
            if _has_zero_sensitivity(tree, frame, zero_sensitivity):
                return replace(frame, zero_sensitivity=zero_sensitivity)
    if certain:
        # In (T - T0) / u it is u that should be a difference.
        others = {key: frame_with(leaves, scale, [k for k in certain if k != key]) for key in certain}
        culprits = (
            key
            for key, frame in others.items()
            if any(_has_zero_sensitivity(tree, frame, zero_sensitivity) for zero_sensitivity in allowed)
        )
        raise ambiguous(leaves[next(culprits, certain[0])])
    frame = frame_with(leaves, scale, [key for key in doubtful if not scale.zero or leaves[key].zero_scale])
    return replace(frame, zero_sensitivity=sum(_sensitivity_terms(tree, frame, 0.0)))


def frame_with(leaves: Mapping[str, Quantity], scale: Unit, moving: Sequence[str]) -> Frame:
    inputs = {
        key: Input(leaf, leaf.unit.scale, leaf.unit.zero - scale.zero if key in moving and not leaf.zero_scale else 0.0)
        for key, leaf in leaves.items()
    }
    return Frame(
        inputs, scale, {key: leaves[key].zero_sensitivity if leaves[key].zero_scale else 1.0 for key in moving}, None
    )


def ambiguous(temperature: Quantity) -> InputError:
    name, unit = temperature.label, temperature.unit
    return InputError(
        f"{name} is in {unit}, and used like this it is ambiguous: the result depends on where that scale has its zero",
        f"write kelvin({name}) for the absolute temperature, celsius({name}) for its distance from 0 °C, "
        f"or give it the unit Δ{unit} (delta_deg{str(unit)[-1]}) if it is a measured difference",
    )


def _subsets(keys: list[str]) -> Iterator[tuple[str, ...]]:
    between = (subset for size in range(len(keys) - 1, 0, -1) for subset in itertools.combinations(keys, size))
    return itertools.chain([tuple(keys), ()], itertools.islice(between, _MOST_TRIALS))


def _sensitivity_terms(tree: Node, frame: Frame, raised: float) -> list[Any]:
    values = {key: entry.value + raised * frame.rises.get(key, 0.0) for key, entry in frame.inputs.items()}
    return [evaluate(derivative(tree, key), values) * rise for key, rise in frame.rises.items()]


def _has_zero_sensitivity(tree: Node, frame: Frame, wanted: int) -> bool:
    # A parameter's zero_sensitivity is known only to first order, so it cannot be followed far.
    from_a_fit = any(frame.inputs[key].quantity.zero_scale for key in frame.rises)
    for raised in (0.0,) if from_a_fit else (0.0, _ELSEWHERE):
        terms = _sensitivity_terms(tree, frame, raised)
        if np.any(np.abs(sum(terms) - wanted) > 1e-6 * sum(np.abs(term) for term in terms)):
            return False
    return True


def has_sensitivity(zero_sensitivity: Any, wanted: int) -> bool:
    """Whether it is `wanted` in every row: 0 for a difference, 1 for a temperature."""
    return zero_sensitivity is not None and bool(np.all(zero_sensitivity == wanted))


def result_unit(unit: Unit, declared: bool, scale: Unit, zero_sensitivity: Any) -> tuple[Unit, float]:
    """The unit of a result, marked as a difference if it is one, and what to add once it is in that unit."""
    if not unit.is_temperature:
        return unit, 0.0
    if zero_sensitivity is None:
        return (unit.as_difference() if unit.zero or (not declared and unit.symbols != {"K"}) else _plain(unit)), 0.0
    if has_sensitivity(zero_sensitivity, 0) or (scale.zero and not has_sensitivity(zero_sensitivity, 1)):
        return unit.as_difference(), 0.0
    if declared and unit.difference:
        raise InputError(f"the result is a temperature, but {unit} is for differences", "give it the unit °C or K")
    if not declared and (scale.zero or _plain(unit).zero):
        unit = scale
    unit = _plain(unit)
    return unit, (scale.zero - unit.zero) / unit.scale


def _plain(unit: Unit) -> Unit:
    return replace(unit, difference=False)
