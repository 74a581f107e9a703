"""One-sided amplitude spectra."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reportgen.arrays import Floats
from reportgen.metrology.jacobian import Sparse, sparse
from reportgen.traces.noise import is_even

# The coefficients of cos(2πkn/N), k = 0, 1, …, without their alternating signs.
WINDOWS = {
    "flattop": (0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368),
    "hann": (0.5, 0.5),
    "hamming": (0.54, 0.46),
    "blackman": (0.42, 0.5, 0.08),
    "none": (1.0,),
}
FEWEST_ROWS = 16
_FLOOR_BINS = 201
_LONGEST_SPLINE_STEP = 4  # in median steps; across a longer gap a spline swings wide


@dataclass(frozen=True)
class Spectrum:
    """The spectrum of a trace at the increasing places `x`. A sine of amplitude A gives a line of height A."""

    x: Floats
    window: str

    @property
    def resampled(self) -> bool:
        return not is_even(self.x)

    @property
    def frequencies(self) -> Floats:
        count = len(self.x)
        return np.asarray(np.fft.rfftfreq(count, (self.x[-1] - self.x[0]) / (count - 1)), dtype=float)

    @property
    def _taper(self) -> Floats:
        phase = 2 * np.pi * np.arange(len(self.x)) / len(self.x)
        terms = ((-1) ** k * size * np.cos(k * phase) for k, size in enumerate(WINDOWS[self.window]))
        return sum(terms, np.zeros(len(phase)))

    def transform(self, y: Floats) -> NDArray[np.complex128]:
        """The complex amplitudes of any values at these places, less their mean."""
        taper, even = self._taper, self._evenly(y)
        lines = np.fft.rfft((even - taper @ even / taper.sum()) * taper) * 2 / taper.sum()
        lines[0] = 0
        lines[-1] /= 2 - len(y) % 2  # the Nyquist frequency has no mirror image
        return np.asarray(lines)

    def _evenly(self, y: Floats) -> Floats:
        if not self.resampled:
            return y
        grid, steps = np.linspace(self.x[0], self.x[-1], len(y)), np.diff(self.x)
        if steps.max() > _LONGEST_SPLINE_STEP * np.median(steps) or steps.min() < np.median(steps) / 10:
            return np.asarray(np.interp(grid, self.x, y))
        from scipy.interpolate import CubicSpline

        return np.asarray(CubicSpline(self.x, y)(grid))  # straight lines would lower the high frequencies

    def white_noise(self, variance: Floats) -> float:
        """The standard deviation of an amplitude, for independent rows of this variance."""
        taper = self._taper
        return float(np.sqrt(2 * taper**2 @ variance) / taper.sum())

    def noise_links(self, lines: NDArray[np.complex128]) -> Sparse:
        """How each amplitude depends on independent unit variables, two for each line of the unwindowed spectrum.

        A window mixes a few neighbouring lines, which is what correlates the amplitudes.
        """
        sizes = WINDOWS[self.window]
        reach = np.arange(1 - len(sizes), len(sizes))
        kernel = np.array([(-1) ** abs(k) * sizes[abs(k)] / (2 if k else 1) for k in reach])
        weights = np.exp(1j * np.angle(lines))[:, None] * kernel / np.linalg.norm(kernel)
        places = 2 * (np.arange(len(lines))[:, None] + reach - reach[0])
        return sparse(
            np.hstack([weights.real, weights.imag]).ravel(),
            np.repeat(np.arange(len(lines)), 2 * len(reach)),
            np.hstack([places, places + 1]).ravel(),
            (len(lines), int(places.max()) + 2),
        )


def noise_floor(amplitudes: Floats) -> Floats:
    """The standard deviation of each amplitude, from the median of those around it (Rayleigh's distribution)."""
    centres = np.arange(0, len(amplitudes), _FLOOR_BINS // 4)
    starts = np.clip(centres - _FLOOR_BINS // 2, 0, max(len(amplitudes) - _FLOOR_BINS, 0))
    medians = [np.median(amplitudes[start : start + _FLOOR_BINS]) for start in starts]
    return np.asarray(np.interp(np.arange(len(amplitudes)), centres, medians) / np.sqrt(2 * np.log(2)))
