"""A rubric in the names that one student uses. The student's file stays as it is, so feedback speaks its words."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Definition, Reference
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.formula.tree import FIT_FUNCTIONS, Call, Name
from reportgen.grading.rubric import Rubric
from reportgen.notation.symbols import GREEK
from reportgen.units.unit import Unit

T = TypeVar("T")
_SPELLED = {ord(unicodedata.normalize("NFKC", letter)): name.removeprefix("var") for name, letter in GREEK.items()}


def spelled(name: str) -> str:
    """What the spellings of one symbol have in common: ρ and rho; θ0, theta0 and theta_0."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_SPELLED)
    return plain.replace("_", "") or plain


def in_students_names(rubric: Rubric, experiment: Experiment) -> tuple[Rubric, Experiment]:
    """The rubric with the student's name for each of its own, and the experiment with its claims named likewise."""
    theirs = dict.fromkeys(_defined(experiment))
    named = [part.name for part in _parts((rubric.constants, rubric.formulas, rubric.fits))]
    aliases = {_short(name): entry.aliases for name, entry in rubric.quantities.items()}
    ours = dict.fromkeys(map(_short, [*aliases, *named]))
    free = [name for name in theirs if name not in ours]
    local: dict[str, str] = {}
    for name in ours:
        if name not in theirs and (found := _first_of([name, *aliases.get(name, ())], free)):
            local[name] = found
            free.remove(found)
    local |= _owners(rubric, experiment, [*rubric.quantities, *named], local)
    local |= _last_parameters(rubric, experiment, free, local)
    if local:
        rubric = replace(
            rubric,
            quantities={_renamed(name, local): entry for name, entry in rubric.quantities.items()},
            constants=_renamed_in(rubric.constants, local),
            formulas=_renamed_in(rubric.formulas, local),
            fits=_renamed_in(rubric.fits, local),
        )
    known = {name: name for name in theirs} | {
        spelling: local.get(name, name)
        for name in ours
        for spelling in (name, *aliases.get(name, ()))
        if spelling not in theirs
    }
    claimed = {
        name: known[found]
        for name in (_short(claim.name.name) for claim in experiment.claims)
        if name not in theirs and (found := _first_of([name], known))
    }
    return rubric, replace(experiment, claims=_renamed_in(experiment.claims, claimed)) if claimed else experiment


def _owners(rubric: Rubric, experiment: Experiment, used: list[str], local: Mapping[str, str]) -> dict[str, str]:
    """The student's names for the rubric's fits and tables, by their parameters and columns. Keys end in a dot."""
    ours = {fit.name: {local.get(name, name) for name in _parameters(fit)} for fit in rubric.fits}
    columns: dict[str, set[str]] = {}
    for owner, _, short in (name.rpartition(".") for name in used):
        if owner and owner not in ours:
            columns.setdefault(owner, set()).add(local.get(short, short))
    fits = {fit.name: set(_parameters(fit)) for fit in experiment.fits}
    tables = {table.name: {about.name for about in table.definitions} for table in experiment.tables}
    found: dict[str, str] = {}
    for wanted, present in ((ours, fits), (columns, tables)):
        for name, parts in wanted.items():
            alike = [other for other in present if other not in wanted and parts & present[other]]
            if name not in present and len(alike) == 1 and alike[0] not in found.values():
                found[f"{name}."] = alike[0]
    return found


def _last_parameters(
    rubric: Rubric, experiment: Experiment, free: Collection[str], local: Mapping[str, str]
) -> dict[str, str]:
    """Where two fits differ in the name of just one parameter, it is the same one."""
    found, defined = {}, set(_defined(experiment))
    for ours in rubric.fits:
        for theirs in (fit for fit in experiment.fits if fit.name == local.get(f"{ours.name}.", ours.name)):
            lacking = [name for name in _parameters(ours) if local.get(name, name) not in defined]
            spare = [name for name in _parameters(theirs) if name in free]
            if len(lacking) == len(spare) == 1 and len(ours.parameters) == len(theirs.parameters):
                found[lacking[0]] = spare[0]
    return found


def _parameters(fit: Fit) -> list[str]:
    return [parameter.definition.name for parameter in fit.parameters]


def _short(name: str) -> str:
    return name.rpartition(".")[2]


def _defined(experiment: Experiment) -> Iterator[str]:
    yield from (measurement.definition.name for measurement in experiment.measurements)
    yield from (formula.definition.name for formula in experiment.formulas)
    yield from (definition.name for table in experiment.tables for definition in table.definitions)
    yield from (parameter.definition.name for fit in experiment.fits for parameter in fit.parameters)


def _first_of(wanted: list[str], present: Collection[str]) -> str | None:
    for name in wanted:
        alike = [name] if name in present else [other for other in present if spelled(other) == spelled(name)]
        if len(alike) == 1:
            return alike[0]
    return None


def _renamed(name: str, local: Mapping[str, str]) -> str:
    owner, dot, short = name.rpartition(".")
    return local.get(owner + dot, owner) + dot + local.get(short, short)


def _has_parts(thing: Any) -> bool:
    return is_dataclass(thing) and not isinstance(thing, Location | Typed | Unit)


def _parts(thing: Any) -> Iterator[Name | Reference | Definition]:
    """Everything in a piece of the model that holds a quantity's name."""
    if isinstance(thing, Name | Reference | Definition):
        yield thing
    elif isinstance(thing, tuple) or _has_parts(thing):
        for part in thing if isinstance(thing, tuple) else (getattr(thing, entry.name) for entry in fields(thing)):
            yield from _parts(part)


def _renamed_in(thing: T, local: Mapping[str, str]) -> T:
    def visit(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(visit, part))
        if not _has_parts(part):
            return part
        changes = {entry.name: visit(getattr(part, entry.name)) for entry in fields(part) if entry.init}
        if isinstance(part, Name | Reference | Definition):
            changes["name"] = _renamed(part.name, local)
        if isinstance(part, Call) and part.function in FIT_FUNCTIONS and isinstance(fit := part.arguments[0], Name):
            changes["arguments"] = Name(local.get(f"{fit.name}.", fit.name)), *changes["arguments"][1:]
        if isinstance(part, Fit):
            changes["name"] = local.get(f"{part.name}.", part.name)
            changes["common"] = tuple(_renamed(name, local) for name in part.common)
        return replace(part, **changes)

    renamed: T = visit(thing)
    return renamed
