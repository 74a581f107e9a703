"""What has been evaluated so far."""

from __future__ import annotations

from dataclasses import dataclass, field

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.groups import Groups, grouped_by
from reportgen.analysis.model.names import AlreadyReportedError, Names
from reportgen.analysis.model.order import Job
from reportgen.analysis.model.quantity import Quantity, Rows
from reportgen.errors import InputError, Location, Notice, located
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.experiment import Experiment
from reportgen.formula.tree import Node
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Uncertain

# One random variable behind every reading of an instrument, by its name, the kind, and the place in a list.
SharedSources = dict[tuple[str, Kind, int], Uncertain]


@dataclass
class Scope:
    """Everything evaluated so far.

    `quantities` are by full name, and `calls` holds each mean(…) and the like once, however often it is used.
    """

    experiment: Experiment
    names: Names
    quantities: dict[str, Quantity] = field(default_factory=dict)
    tables: dict[str, Rows] = field(default_factory=dict)
    fits: dict[str, FitResult] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    shared: SharedSources = field(default_factory=dict)
    calls: dict[Node, Quantity] = field(default_factory=dict)
    table_scatter: dict[Rows, dict[bytes, Source]] = field(default_factory=dict)
    groups: dict[Quantity, Groups] = field(default_factory=dict)
    group_tables: dict[tuple[Groups | None, Rows], list[Rows]] = field(default_factory=dict)
    unsized: dict[Quantity, Source] = field(default_factory=dict)  # for columns with no uncertainty
    jobs: dict[str, Job] = field(default_factory=dict)

    def find(self, name: str, job: str = "") -> Quantity:
        entry = self.names.resolve(name, job)
        if entry.name not in self.quantities:
            raise AlreadyReportedError
        quantity = self.quantities[entry.name]
        table = name.rpartition(".")[0]
        if table and name != entry.name and (not quantity.rows or quantity.rows is not self.tables.get(table)):
            raise InputError(f"{entry.name} is not a column of {table}", f"write just {entry.name}")
        return quantity

    def groups_by(self, key: Quantity) -> Groups:
        """The groups of a column. They are made once, so that all that is made `by` it shares its rows."""
        if key.rows and key.rows.making:
            key = next((original for original, copy in key.rows.carried.items() if copy is key), key)
        if key not in self.groups:
            names = [table.name for table in self.experiment.tables] + self.names.fits
            names += [groups.rows.name for other, groups in self.groups.items() if other.name != key.name]
            self.groups[key] = grouped_by(key, names)
        return self.groups[key]

    def single(self, reference: Reference) -> Quantity:
        """A quantity that must be one value."""
        with located(reference.location):
            quantity = self.find(reference.name)
            if quantity.rows:
                name = reference.name
                raise InputError(
                    f"{name} is a column, and one value is needed here",
                    f"define a formula such as mean({name}) or {name}[1], and name that",
                )
            return quantity

    def warn(self, code: str, message: str, location: Location) -> None:
        self.notices.append(Notice(code, message, location))

    def advise(self, code: str, message: str, location: Location) -> None:
        self.notices.append(Notice(code, message, location, advice=True))
