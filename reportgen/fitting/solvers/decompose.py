"""Linear least squares by QR of the columns scaled to unit length, so that units do not matter."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats

_SINGULAR = 1e-13  # NIST's hardest polynomial stands at 2e-10


class Decomposed:
    """A design matrix, factorised.

    `flat` are the parameters that can change, alone or together, without changing the curve.
    """

    def __init__(self, matrix: Floats) -> None:
        self.lengths = np.sqrt((matrix * matrix).sum(axis=0))
        self.flat: list[int] = np.flatnonzero(~((self.lengths > 0) & (self.lengths < np.inf))).tolist()
        if not self.flat and len(matrix) < len(self.lengths):
            matrix = np.vstack([matrix, np.zeros((len(self.lengths), len(self.lengths)))])
        if not self.flat:
            self.q, self.r = np.linalg.qr(matrix / self.lengths)
            _, sizes, directions = np.linalg.svd(self.r)
            if sizes.size and sizes[-1] < _SINGULAR * sizes[0]:
                idle = np.abs(directions[sizes < _SINGULAR * sizes[0]]) > 1e-3
                self.flat = np.flatnonzero(idle.any(axis=0)).tolist()

    def solve(self, target: Floats) -> Floats:
        return np.asarray(np.linalg.solve(self.r, target @ self.q) / self.lengths)

    def pseudo_inverse(self) -> Floats:
        return np.asarray(np.linalg.solve(self.r, self.q.T) / self.lengths[:, None])
