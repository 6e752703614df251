from collections.abc import Callable
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

import greychain as gc
from greychain_plugins.numerics.residuals import Source, residuals_of

Coefficients = Callable[[int], gc.Array]
Curve = Callable[[gc.Array], gc.Array]

USUAL_HARMONICS = 100

TOO_MANY = gc.Text(
    "a period of {period:g} has at most {most} harmonics", zh="周期为 {period:g} 时最多只有 {most} 个谐波"
)
PART_OF_A_PERIOD = gc.Text(
    "fourier has seen less than one period, so the rest of its cycle is a guess: give more data, or a shorter `period`",
    zh="fourier 所用数据不足一个周期，其余部分只是推测：请提供更多数据，或缩短 `period`",
)
IN_WORDS = gc.Text(
    "Regular swings in the past errors are fitted by a Fourier series, and added to the forecast.",
    zh="采用傅里叶级数修正：拟合历史误差中的周期性波动，并叠加到预测值上。",
)


class Fourier(gc.Corrector):
    """A Fourier series through the residuals, extended into the future.

        e(k) = a0 / 2 + sum over i = 1..z of a(i) cos(2 pi i k / T) + b(i) sin(2 pi i k / T),

    by least squares (Li et al., 2016). In the paper T is the number of residuals and z = floor(T / 2) - 1. That fits
    almost exactly, and its forecast replays the residuals from the first one; for a real season, set `period`.
    The time is then quadratic in z. The coefficients are listed as a0, a(1), b(1), a(2), ...
    """

    name = "fourier"
    detail_words = {"coefficients": "系数", "correction": "修正量", "harmonics": "谐波数", "period": "周期"}

    period: float | None = Field(None, ge=2, description="T. By default the number of residuals.")
    harmonics: int | None = Field(
        None, ge=0, le=1000, description="z. By default floor(T / 2) - 1, and from 1 to 100 if `period` is set."
    )
    residuals: Source = "previous"

    @property
    def seasonal(self) -> bool:  # type: ignore[override]
        return self.period is not None

    @model_validator(mode="after")
    def _no_aliases(self) -> Self:
        if self.period and self.harmonics and 2 * self.harmonics > self.period:
            raise ValueError(TOO_MANY.format(period=self.period, most=int(self.period // 2)))
        return self

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is Fourier else self.summary()

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        n, count = baseline.history.length, baseline.history.length - baseline.skip
        T = self.period or count
        z = self.harmonics
        if z is None:
            z = max(int(min(T, count)) // 2 - 1, 0)
            z = min(max(z, 1), USUAL_HARMONICS) if self.period else z
        baseline.history.require(baseline.skip + 2 * z + 1, self.name)
        baseline.note(count < T, PART_OF_A_PERIOD)
        e, k = residuals_of(baseline, self.residuals).values, np.arange(baseline.skip + 1.0, n + 1)
        coefficients, curve = _one_whole_period(e, k, z) if count == T else _regression(e, k, z, T)
        following = curve(k[-1:] + 1)[:, 0]

        def details(row: int) -> dict[str, Any]:
            return {"period": T, "harmonics": z, "coefficients": coefficients(row), "correction": following[row]}

        return gc.Fit(curve(k), lambda horizon: curve(np.arange(n + 1.0, n + horizon + 1)), details)


def _regression(e: gc.Array, k: gc.Array, z: int, T: float) -> tuple[Coefficients, Curve]:
    def waves(k: gc.Array) -> gc.Array:
        angles = 2 * np.pi * np.outer(np.arange(1, z + 1), k % T) / T
        return np.vstack([np.full(len(k), 0.5), np.stack([np.cos(angles), np.sin(angles)], axis=1).reshape(-1, len(k))])

    # Unlike a matrix product, einsum rounds a series the same whatever else is in the batch.
    coefficients = np.einsum("st,pt->sp", e, np.ascontiguousarray(np.linalg.pinv(waves(k).T, rcond=1e-10)))
    return coefficients.__getitem__, lambda k: np.einsum("sp,tp->st", coefficients, np.ascontiguousarray(waves(k).T))


def _one_whole_period(e: gc.Array, k: gc.Array, z: int) -> tuple[Coefficients, Curve]:
    """The waves are then orthogonal, so the FFT gives the same answer in n log n."""
    T = len(k)
    x = np.roll(e, int(k[0]), axis=1)
    if z == T // 2 - 1 and T > 3:  # the paper's z leaves out one harmonic, and to subtract that is quicker still
        angles, cycle = 2 * np.pi * (np.arange(T) * (z + 1) % T) / T, x.copy()
        for wave in (np.cos(angles), np.sin(angles))[: 1 + T % 2]:
            cycle -= np.outer(np.einsum("st,t->s", x, wave / (wave @ wave)), wave)
    else:
        cycle = np.fft.irfft(np.fft.rfft(x)[:, : z + 1], T)

    def coefficients(row: int) -> gc.Array:
        spectrum = np.fft.rfft(x[row])[: z + 1] * (2 / T)
        return np.delete(np.stack([spectrum.real, -spectrum.imag], axis=1), 1)

    return coefficients, lambda k: cycle.take(k.astype(int) % T, axis=1)
