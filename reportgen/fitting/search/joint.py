"""Several laws, or several groups of rows, fitted at once because they share parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.fitting.law.model import Model
from reportgen.fitting.search.lowest_minimum import Experience
from reportgen.fitting.search.optimum import elsewhere, lowest
from reportgen.fitting.solvers.minimise import Position, settle
from reportgen.formula.tree import names

_FEW_MODELS = 6


@dataclass(frozen=True)
class Joint:
    """Models with one sum of squares. `places` says where each one's parameters stand among all."""

    models: Sequence[Model]
    places: Sequence[Indices]

    @cached_property
    def size(self) -> int:
        return max(int(place.max(initial=-1)) for place in self.places) + 1

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        low, high = np.empty(self.size), np.empty(self.size)
        for model, place in zip(self.models, self.places, strict=True):
            low[place], high[place] = model.bounds
        return low, high

    @property
    def effort(self) -> int:
        return sum(model.effort for model in self.models)

    @cached_property
    def used(self) -> list[Indices]:
        """For each model, the places of the parameters that its law holds."""
        pairs = zip(self.models, self.places, strict=True)
        return [place[np.isin(model.parameters, names(model.law))] for model, place in pairs]

    def at(self, theta: Floats) -> Position:
        return self.models[0].at(theta) if len(self.models) == 1 else _Together(self, theta)

    def lowest(self, starts: Mapping[str, float], experience: Experience) -> Floats:
        """The parameters of the lowest cost that can be found."""
        if len(self.models) == 1:
            return lowest(self.models[0], starts, experience)
        if not any(model.form.searched for model in self.models):
            fixed = Joint([model.with_fixed_weights() for model in self.models], self.places)
            return settle(self, settle(fixed, np.zeros(self.size)))
        thetas = [settle(self, self._completed(known, starts, experience)) for known in self._leads(starts, experience)]
        theta = min(thetas, key=lambda theta: (not self.at(theta).is_minimum, float(f"{self.at(theta).cost:.6g}")))
        # The shared parameters are better known now, which may open a lower minimum to those of one model.
        shared = np.bincount(np.concatenate(self.used), minlength=self.size) > 1
        again = settle(self, self._completed(np.where(shared, theta, np.nan), starts, experience))
        return again if self.at(again).cost <= self.at(theta).cost * (1 + 1e-9) else theta

    def elsewhere(self, theta: Floats) -> Iterator[Position]:
        """At other, plausible parameters."""
        drawn = [elsewhere(model, theta[place]) for model, place in zip(self.models, self.places, strict=True)]
        for sets in zip(*drawn, strict=True):
            other = theta.copy()
            for place, used, values in zip(self.places, self.used, sets, strict=True):
                other[used] = values[np.isin(place, used)]
            yield self.at(other)

    def _leads(self, starts: Mapping[str, float], experience: Experience) -> list[Floats]:
        """The parameters of single models, each fitted alone, from which to fit the others."""
        count = len(self.models)
        leaders = range(count) if count <= _FEW_MODELS else np.linspace(0, count - 1, 5).astype(int)
        leads = [self._with(index, np.full(self.size, np.nan), starts, experience) for index in leaders]
        everywhere = np.isfinite(leads).all(axis=0)
        if count > _FEW_MODELS and everywhere.any():
            return [np.where(everywhere, np.median(leads, axis=0), np.nan)]
        return leads

    def _completed(self, known: Floats, starts: Mapping[str, float], experience: Experience) -> Floats:
        for index in range(len(self.models)):
            known = self._with(index, known, starts, experience)
        return known

    def _with(self, index: int, known: Floats, starts: Mapping[str, float], experience: Experience) -> Floats:
        """`known`, in which NaN is unknown, with the other parameters of one model fitted to its points."""
        model, place = self.models[index], self.places[index]
        wanted = np.isnan(known[place]) & np.isin(place, self.used[index])
        held = zip(model.parameters, np.nan_to_num(known[place]).tolist(), wanted, strict=True)
        theta = known.copy()
        if wanted.any():
            alone = model.holding({name: value for name, value, free in held if not free})
            theta[place[wanted]] = np.nan_to_num(lowest(alone, starts, experience), nan=1.0)
        return theta


class _Together(Position):
    """Each model's rows are reduced by QR to one a parameter, and one for the rest of its cost."""

    def __init__(self, joint: Joint, theta: Floats) -> None:
        super().__init__(theta, joint.bounds)
        self.places = joint.places
        self.trials = [model.at(theta[place]) for model, place in zip(joint.models, joint.places, strict=True)]

    @cached_property
    def cost(self) -> float:
        return sum(trial.cost for trial in self.trials)

    @cached_property
    def _reduced(self) -> Floats:
        blocks = []
        for trial, place in zip(self.trials, self.places, strict=True):
            triangle = np.linalg.qr(np.column_stack([trial.jacobian, trial.normalised]), mode="r")
            blocks.append(np.zeros((len(triangle), len(self.theta) + 1)))
            blocks[-1][:, [*place, -1]] = triangle
        return np.vstack(blocks)

    @property
    def normalised(self) -> Floats:
        return self._reduced[:, -1]

    @property
    def jacobian(self) -> Floats:
        return self._reduced[:, :-1]

    @property
    def rounding(self) -> float:
        return sum(trial.rounding for trial in self.trials)
