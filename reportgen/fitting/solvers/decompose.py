"""Linear least squares by QR of the columns scaled to unit length, so that units do not matter."""

from __future__ import annotations

import math

import numpy as np

from reportgen.arrays import Floats

_SINGULAR = 1e-13  # NIST's hardest polynomial stands at 2e-10
_MOST_BOUNDED = 16  # columns, beyond which the determinant proves nothing


class Decomposed:
    """A design matrix, factorised.

    `flat` are the parameters that can change, alone or together, without changing the curve.
    """

    def __init__(self, matrix: Floats) -> None:
        self.lengths = np.sqrt((matrix * matrix).sum(axis=0))
        self.flat = [index for index, length in enumerate(self.lengths.tolist()) if not 0 < length < math.inf]
        if self.flat:
            return
        count = len(self.lengths)
        if len(matrix) < count:
            matrix = np.vstack([matrix, np.zeros((count, count))])
        self.q, self.r = np.linalg.qr(matrix / self.lengths)
        # No singular value exceeds √count, so their product rules out a tiny one in most fits.
        if count > _MOST_BOUNDED or abs(math.prod(self.r.diagonal().tolist())) <= _SINGULAR * count ** (count / 2):
            _, sizes, directions = np.linalg.svd(self.r)
            idle = np.abs(directions[sizes < _SINGULAR * sizes[0]]) > 1e-3
            self.flat = np.flatnonzero(idle.any(axis=0)).tolist()

    def solve(self, target: Floats) -> Floats:
        return np.asarray(np.linalg.solve(self.r, target @ self.q) / self.lengths)

    def pseudo_inverse(self) -> Floats:
        return np.asarray(np.linalg.solve(self.r, self.q.T) / self.lengths[:, None])
