"""Start values for a non-linear law, from the part that each parameter plays in it.

Parameters that enter linearly are solved for. The others get a list of plausible values, by their role:
a frequency from the spectrum, a position from the data's range, a scale that makes its term about 1.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from reportgen.arrays import Floats
from reportgen.fitting.model import Model
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.formula.linearity import linear_parameters
from reportgen.formula.tree import Call, Name, Node, Power, Sum, children, names, walk

_TRIALS = 3000
_KEPT = 8


def search(model: Model, sample: Model) -> list[Floats]:
    """The most promising starts, best first. They are scored on `sample`, a few hundred of the rows."""
    linear = linear_parameters(model.law, model.parameters)
    others = [name for name in model.parameters if name not in linear]
    options = _Roles(model, others).options()
    if math.prod(map(len, options)) <= _TRIALS:
        trials = np.array(list(itertools.product(*options)))
    else:
        generator = np.random.default_rng(0)
        trials = np.column_stack([generator.choice(values, _TRIALS) for values in options])
    best = trials[np.argsort(project(sample, others, trials)[1], kind="stable")[:_KEPT]]
    improved = [_improve(sample, others, options, trial) for trial in best] if len(others) > 1 else []
    unique = np.array(list(dict.fromkeys(map(tuple, [*improved, *best]))))
    thetas, costs = project(sample, others, unique)
    return [thetas[index] for index in np.argsort(costs, kind="stable")[:_KEPT] if np.isfinite(costs[index])]


def project(model: Model, given: list[str], trials: Floats) -> tuple[Floats, Floats]:
    """For each row of values of the `given` parameters: all the parameters, the rest solved for, and the cost."""
    linear = [name for name in model.parameters if name not in given]
    values: dict[str, Floats | float] = {**model.constants, **model.columns, **dict.fromkeys(linear, 0.0)}
    values |= {name: trials[:, [index]] for index, name in enumerate(given)}
    weights = np.ones((len(trials), 1)) / model.at(np.zeros(len(model.parameters))).sigma
    left = (model.y - evaluate(model.law, values)) * weights
    solved = np.zeros((len(trials), len(linear)))
    if linear:
        basis = np.stack([evaluate(derivative(model.law, name), values) * weights for name in linear], axis=1)
        lengths = np.linalg.norm(basis, axis=2, keepdims=True)
        basis = np.nan_to_num(basis / lengths, posinf=0, neginf=0)
        gram = basis @ basis.transpose(0, 2, 1) + 1e-11 * np.eye(len(linear))
        coefficients = np.linalg.solve(gram, basis @ left[:, :, None])
        left = left - (coefficients * basis).sum(axis=1)
        solved = (coefficients / lengths)[:, :, 0]
    order = [[*given, *linear].index(name) for name in model.parameters]
    thetas, costs = np.hstack([trials, solved])[:, order], (left**2).sum(axis=1)
    return thetas, np.where(np.isfinite(costs) & np.isfinite(thetas).all(axis=1), costs, np.inf)


def phases(model: Model) -> list[str]:
    """Parameters that are simply added to the argument of a sine or a cosine."""
    sums = [argument for argument in _angles(model.law) if isinstance(argument, Sum)]
    added = [term.name for argument in sums for term, _ in argument.terms if isinstance(term, Name)]
    return [name for name in model.parameters if name in added]


def _angles(law: Node) -> list[Node]:
    return [part.arguments[0] for part in walk(law) if isinstance(part, Call) and part.function in ("sin", "cos")]


def _improve(model: Model, given: list[str], options: list[Floats], trial: Floats) -> Floats:
    """Try every value of one parameter at a time."""
    for index in [*range(len(given))] * 2:
        trials = np.tile(trial, (len(options[index]), 1))
        trials[:, index] = options[index]
        trial = trials[np.argmin(project(model, given, trials)[1])]
    return trial


class _Roles:
    def __init__(self, model: Model, parameters: list[str]) -> None:
        self.model = model
        self.parameters = parameters
        self.column, self.x = next(iter(model.columns.items()))
        self.typical = np.ones(len(model.parameters))

    def options(self) -> list[Floats]:
        # Positions first: a width is judged on (x - x0), so x0 must be about right by then.
        found = {name: self._positions(name) for name in self.parameters}
        for name, values in found.items():
            if values:
                self.typical[self.model.parameters.index(name)] = values[0]
        for name in self.parameters:
            if name in phases(self.model):
                found[name] += [math.pi * step / 4 for step in range(-3, 5)]
            else:
                found[name] += self._frequencies(name) or self._scales(name)
        return [np.array([v for v in dict.fromkeys(values) if math.isfinite(v)] or [1.0]) for values in found.values()]

    def _positions(self, name: str) -> list[float]:
        for part in walk(self.model.law):
            signs = dict(part.terms) if isinstance(part, Sum) else {}
            if Name(name) in signs and Name(self.column) in signs:
                y = self.model.y
                places = [self.x[np.argmax(y)], self.x[np.argmin(y)], *np.linspace(self.x.min(), self.x.max(), 21)]
                return [float(-signs[Name(name)] * signs[Name(self.column)] * place) for place in places]
        return []

    def _frequencies(self, name: str) -> list[float]:
        for angle in _angles(self.model.law):
            if name in names(rate := derivative(angle, self.column)):
                span = float(np.ptp(self.x))
                peaks = _spectral_peaks(self.x, self.model.y)
                # Half a peak serves a squared sine; a few slow rates serve less than one period of data.
                rates = [*peaks, *(peak / 2 for peak in peaks), *(np.geomspace(0.5, 30, 12) / (span or 1))]
                return self._solve(name, rate, rates)
        return []

    def _scales(self, name: str) -> list[float]:
        term, beside = _context(self.model.law, name, self.model.law, None)
        size = 1.0 if beside is None else self._size(beside, self.typical)
        values = self._solve(name, term, list(size * np.geomspace(0.01, 1000, 16))) or [0.1, 1.0, 10.0]
        if term == Name(name) and beside is None:  # an exponent
            values += [0.5, 1.5, 2.0, 3.0, 4.0]
        return values + [-value for value in values]

    def _solve(self, name: str, node: Node, sizes: list[float]) -> list[float]:
        """The values of `name` that give `node` those sizes, taking it to be a power of `name`."""
        trial = self.typical.copy()
        index = self.model.parameters.index(name)
        trial[index] = 1
        at_one = self._size(node, trial)
        trial[index] = 2
        power = np.log2(np.divide(self._size(node, trial), at_one))
        if not np.isfinite(power) or abs(power) < 0.1:
            return []
        return [float(value) for value in (np.array(sizes) / at_one) ** (1 / power)]

    def _size(self, node: Node, theta: Floats) -> float:
        sizes = np.abs(self.model.at(theta).value(node))
        return float(np.max(sizes[np.isfinite(sizes)], initial=0))


def _context(node: Node, name: str, term: Node, beside: Node | None) -> tuple[Node, Node | None]:
    """The innermost term that holds `name`, and what it is added to (None in an argument or an exponent)."""
    holder = next((child for child in children(node) if name in names(child)), None)
    if holder is None:
        return term, beside
    if isinstance(node, Sum) and len(node.terms) > 1:
        term, beside = holder, Sum(tuple(part for part in node.terms if part[0] is not holder))
    elif (isinstance(node, Call) and node.function not in ("sqrt", "abs")) or (
        isinstance(node, Power) and holder is node.exponent
    ):
        term, beside = holder, None
    return _context(holder, name, term, beside)


def _spectral_peaks(x: Floats, y: Floats) -> list[float]:
    """The strongest angular frequencies."""
    order = np.argsort(x)
    even = np.linspace(x.min(), x.max(), len(x))
    if even[1] == even[0]:
        return []
    signal = np.interp(even, x[order], y[order])
    padded = 8 * len(x)
    power = np.abs(np.fft.rfft(signal - signal.mean(), padded))
    peaks = np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
    strongest = peaks[np.argsort(-power[peaks])[:3]]
    return [float(2 * math.pi * peak / (padded * (even[1] - even[0]))) for peak in strongest]
