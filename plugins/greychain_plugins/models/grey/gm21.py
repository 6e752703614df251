from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

import greychain as gc

Roots: TypeAlias = NDArray[Any]  # complex

RESONANT = gc.Text(
    "no gm21 curve joins both ends, as the data spans a whole number of its half cycles: change `window` by a point",
    zh="数据跨度恰为 gm21 半周期的整数倍，没有曲线能同时通过两端：请将 `window` 增减一个点",
)


class GM21(gc.GreyModel, without="initial"):
    """GM(2,1): a second-order model for a series that turns or swings.

    x(k) - x(k-1) + a1 x(k) + a2 z(k) = b. The response solves X'' + a1 X' + a2 X = b through the first and last
    accumulated values. The roots of r^2 + a1 r + a2 may be real, repeated, zero or complex. A large positive root can
    fit well and still explode, so backtest this model.
    """

    name = "gm21"
    equation = "x(k) - x(k-1) + {a1} x(k) + {a2} z(k) = {b}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"b": 1.0, "a1": -s.dX, "a2": -s.z}, s.ddX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a1, a2, t, last = p["a1"], p["a2"], s.k - 1, s.history.length - 1
        upper, lower = _roots(a1, a2)
        turn = np.abs(upper.imag) * last
        s.reject((turn > 1) & (np.abs(np.sin(turn)) < 1e-8), RESONANT)

        forced = (p["b"] - a2 * s.x1) * _forced(a1, a2, upper, lower, t, last)
        # Zero at the first point. The faster exponential is measured from the last, where it cannot swamp the rest.
        free = (np.exp(upper * (t - last)) * t * gc.exprel((lower - upper) * t)).real
        X: gc.Array = s.x1 + forced + (s.X[:, -1:] - s.x1 - forced[:, last, None]) * free / free[:, last, None]
        return X


def _roots(a1: gc.Array, a2: gc.Array) -> tuple[Roots, Roots]:
    """Of r^2 + a1 r + a2, the greater real part first. The small one comes from their product, without cancellation."""
    large = -(a1 + np.copysign(1, a1) * np.sqrt(a1**2 - 4 * a2 + 0j)) / 2
    small = a2 / np.where(large == 0, 1, large)
    return np.where(a1 < 0, large, small), np.where(a1 < 0, small, large)


def _forced(a1: gc.Array, a2: gc.Array, upper: Roots, lower: Roots, t: gc.Array, last: int) -> gc.Array:
    """A solution of P'' + a1 P' + a2 P = 1 with P(0) = 0.

    (1 - exp(r t)) / (r r') is one, for either root r and the other r'. Leave out the exponential that grows fast over
    the data if there is one, and otherwise divide by the larger root. Where both roots vanish, use the power series.
    """
    drop_upper = (upper.real * last > 1) | (np.abs(upper) > np.abs(lower))
    dropped, kept = np.where(drop_upper, upper, lower), np.where(drop_upper, lower, upper)
    series = t**2 * (1 / 2 - t * (a1 / 6 - t * (a1**2 - a2) / 24))
    return np.where(np.abs(dropped) * last < 1e-6, series, (-t * gc.exprel(kept * t) / dropped).real)
