"""The one namespace of constants, measurements, columns, formulas and fit parameters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from reportgen.errors import InputError, Location, Problems, suggest
from reportgen.experiment.model.experiment import Experiment
from reportgen.formula.tree import FIT_FUNCTIONS, Call, Name, Node, children, names
from reportgen.units.parse import is_unit

PI = ("pi", "π")


class AlreadyReportedError(Exception):
    """Something that is needed has failed, and its own error says why."""


@dataclass(frozen=True)
class Entry:
    """A name of the namespace.

    `job` is what must be evaluated to get it: its own name, or 'table runs', or 'fit period'.
    """

    name: str
    job: str
    location: Location
    is_fit: bool = False  # the fit itself, as predict(…) needs it


class Names:
    def __init__(self, experiment: Experiment, unreadable: Collection[str], problems: Problems) -> None:
        self.unreadable = unreadable
        self.problems = problems
        self.entries: dict[str, Entry] = {}
        self.short: dict[str, list[str]] = defaultdict(list)
        self.formulas = {formula.definition.name: formula.expression.tree for formula in experiment.formulas}
        self.fits = [fit.name for fit in experiment.fits]
        self.tables = [table.name for table in experiment.tables] + [fit.name for fit in experiment.fits if fit.by]
        plain = [m.definition for m in experiment.measurements] + [f.definition for f in experiment.formulas]
        for about in sorted(plain, key=lambda about: about.location.line):
            self._add(Entry(about.name, about.name, about.location))
        for table in experiment.tables:
            for about in table.definitions:
                self._add(Entry(f"{table.name}.{about.name}", f"table {table.name}", about.location))
            if table.recipe and table.recipe.by:
                key = f"{table.name}.{table.recipe.by.name.rpartition('.')[2]}"
                self.entries.setdefault(key, Entry(key, f"table {table.name}", table.location))
        for formula in experiment.formulas:
            if formula.by and (table_name := f"by_{formula.by.name.rpartition('.')[2]}") not in self.tables:
                self.tables.append(table_name)
        for fit in experiment.fits:
            for about in (parameter.definition for parameter in fit.parameters):
                self._add(Entry(f"{fit.name}.{about.name}", f"fit {fit.name}", about.location))
            if fit.by and self.tables.count(fit.name) > 1:
                problems.add(fit.location, f"a table is already named {fit.name}", "rename the fit")
            elif fit.by:
                key = f"{fit.name}.{fit.by.name.rpartition('.')[2]}"
                self.entries.setdefault(key, Entry(key, f"fit {fit.name}", fit.location))

    def _add(self, entry: Entry) -> None:
        if first := self.entries.get(entry.name):
            message = f"{entry.name} is defined twice; the first is on line {first.location.line}"
            self.problems.add(entry.location, message, "rename one of them")
        else:
            self.entries[entry.name] = entry
            self.short[entry.name.rpartition(".")[2]].append(entry.name)

    def is_pi(self, name: str) -> bool:
        return name in PI and name not in self.short

    def resolve(self, name: str, job: str = "") -> Entry:
        """The entry that a name means.

        `job` is the formula or fit that uses the name. Outside any, a plain quantity wins over a column.
        """
        owner, _, short = name.rpartition(".")
        if owner and name in self.entries:
            return self.entries[name]
        if owner in self.tables and short in self.formulas:
            return self.entries[short]  # a derived column
        if name in self.unreadable or owner in self.unreadable:
            raise AlreadyReportedError
        found = [] if owner else [self.entries[full] for full in self.short.get(name, ())]
        if len(found) > 1:
            found = self._narrowed(name, found, job)
        if len(found) > 1:
            options = " or ".join(entry.name for entry in found)
            fix = "rename one of them" if name in self.entries else "write the full name"
            raise InputError(f"'{name}' could mean {options}", fix)
        if not found:
            raise self._unknown(name)
        return found[0]

    def _narrowed(self, name: str, found: list[Entry], job: str) -> list[Entry]:
        if job == name or job.startswith("table "):
            return [entry for entry in found if entry.job != job]  # T: mean(T), or the t of the peaks along t
        if own := [entry for entry in found if entry.job == job]:
            return own
        # After T: mean(runs.T), a bare T is plainly the formula.
        spellings = {name, *(entry.name for entry in found)}
        renames = name in self.formulas and spellings & set(names(self.formulas[name]))
        return [self.entries[name]] if name in self.entries and (renames or not job) else found

    def _unknown(self, name: str) -> Exception:
        if "*" in self.unreadable:
            return AlreadyReportedError()
        if name in self.fits or name in self.tables:
            parts = [full for full in self.entries if full.startswith(name + ".")]
            return InputError(f"{name} is a table or a fit, not a quantity", f"use one of: {', '.join(parts)}")
        fix = suggest(name, self.entries if "." in name else self.short, "the names are")
        if len(name) <= 3 and all(letter in self.short for letter in name):
            fix = f"write {' * '.join(name)} to multiply"
        elif not fix.startswith("did"):
            if name == "e":
                fix = "write exp(…) for the exponential"
            elif len(name) > 1 and is_unit(name):
                fix = "units are not written inside formulas: give the value a name under `constants`"
        return InputError(f"'{name}' is not defined", fix or "define it under `measurements` or `constants`")

    def fit_named(self, node: Node) -> str:
        name = node.name if isinstance(node, Name) else ""
        if name in self.fits:
            return name
        if name in self.unreadable or "*" in self.unreadable:
            raise AlreadyReportedError
        fix = suggest(name, self.fits, "the fits are") or "define one under `fits`"
        raise InputError(f"there is no fit '{name}'" if name else "the first argument must be a fit's name", fix)

    def needs(self, node: Node) -> Iterator[Name | Entry]:
        """What `node` uses: each Name as typed, and an Entry for each fit that it calls on."""
        if isinstance(node, Name) and not self.is_pi(node.name):
            yield node
        elif isinstance(node, Call) and node.function in FIT_FUNCTIONS:
            fit = self.fit_named(node.arguments[0])
            yield Entry(fit, f"fit {fit}", Location(""), is_fit=True)
            yield from self.needs(node.arguments[1])
        else:
            for child in children(node):
                yield from self.needs(child)
