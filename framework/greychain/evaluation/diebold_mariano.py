"""Whether two models' forecasts of the same points differ in accuracy by more than chance."""

import math

import numpy as np

from greychain.stages.batch import Array

FEWEST_POINTS = 4


def diebold_mariano(losses: Array, other: Array) -> tuple[float, float]:
    """The statistic, negative where `losses` are the smaller, and its two-sided p-value; or NaN for both.

    With d the n differences, DM = mean(d) / sqrt(var(d) / n). The Harvey-Leybourne-Newbold correction for small samples
    multiplies it by sqrt((n + 1 - 2h + h(h - 1) / n) / n), here with h = 1, and refers it to t with n - 1 degrees of
    freedom. There is no test of too few points, or of differences that do not vary.
    """
    from scipy.special import stdtr

    n = len(losses)
    with np.errstate(all="ignore"):
        d = (losses - other) / np.maximum(losses, other).max(initial=0)
        if n < FEWEST_POINTS or not d.std() > 1e-12:
            return math.nan, math.nan
    statistic = float(d.mean() / math.sqrt(d.var() / n) * math.sqrt((n - 1) / n))
    return statistic, float(2 * stdtr(n - 1, -abs(statistic)))
