import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.linear_algebra import Basis


class Periodogram(gc.Model):
    """The mean and the waves at the periodogram's main peaks, extended into the future.

        x(k) = mean + sum over the peaks of a cos(2 pi k / T) + b sin(2 pi k / T)

    Each period T is the highest peak in what the earlier waves left, and all are then fitted together (Dong et al.).
    It has no trend. The periods tried are n / 1, n / 2, ..., so give it whole cycles, or raise `resolution`.
    """

    name = "periodogram"
    detail_words = {"cosines": "余弦系数", "mean": "均值", "periods": "周期", "sines": "正弦系数"}
    seasonal = True

    peaks: int = Field(3, ge=1, le=50, description="How many waves, if the data allow so many.")
    resolution: int = Field(1, ge=1, le=64, description="Try this many times as many periods.")

    def fit(self, history: gc.History) -> gc.Fit:
        history.require(4, self.name)
        x, n = history.values, history.length
        k, size = np.arange(1.0, n + 1), n * self.resolution
        cycles = np.empty((len(x), 0))  # in `size` points
        basis = Basis.of(_waves(cycles, size, k))
        for _ in range(min(self.peaks, (n - 2) // 2)):
            height = np.abs(np.fft.rfft(basis.project(x)[1], size))[:, self.resolution :]
            highest = (height >= height.max(axis=1, keepdims=True) - n * history.tolerance).argmax(axis=1)
            cycles = np.column_stack([cycles, highest + self.resolution])
            basis = Basis.of(_waves(cycles, size, k))
        c = basis.parameters(basis.project(x)[0])

        def curve(k: gc.Array) -> gc.Array:
            values: gc.Array = np.sum([c[:, [i]] * wave for i, wave in enumerate(_waves(cycles, size, k))], axis=0)
            return values

        details = {"mean": c[:, 0], "periods": size / cycles, "cosines": c[:, 1::2], "sines": c[:, 2::2]}
        return gc.Fit(curve(k), lambda horizon: curve(np.arange(n + 1.0, n + horizon + 1)), details)


def _waves(cycles: gc.Array, size: int, k: gc.Array) -> list[gc.Array]:
    angles = 2 * np.pi * np.arange(size) / size
    # The sine of period 2 must be exactly zero, or its rounding errors would be fitted as a wave.
    cos, sin = np.cos(angles), np.where(2 * np.arange(size) == size, 0.0, np.sin(angles))
    waves = [np.ones((len(cycles), len(k)))]
    for count in cycles.T:
        phase = np.outer(count, k).astype(np.int64) % size
        waves += [cos[phase], sin[phase]]
    return waves
