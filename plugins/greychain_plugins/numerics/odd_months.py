"""Finding the value that is grossly wrong for its month, before it can be taken for the season."""

import numpy as np

import greychain as gc
from greychain_plugins.numerics.changes import Logged, held_at_ends, running_median, typical_size

GROSS = 10.0  # in typical changes
AGAINST_YEAR = np.log(1.5)  # the least that counts against the same month of another year
AGAINST_NEIGHBOURS = np.log(2.5)  # and against the months on either side, where there is no other year


def gross_errors(logged: Logged, m: int) -> gc.Array | None:
    """How far each value is from what it should be, zero for a sound one; or None if all are sound."""
    y, n = logged.values, logged.values.shape[1]
    compared = n - m >= 3
    errors = _against_other_years(logged, m) if compared else None
    if n >= 2 * m or n < 4:
        return errors
    departure = _departure(y)
    limit = np.maximum(GROSS * typical_size(np.diff(y), logged.rounding), _least(logged, AGAINST_NEIGHBOURS))
    alone = (np.arange(n) >= n - m) & (np.arange(n) < m) if compared else True
    odd = alone & (np.abs(departure) > limit)
    return np.where(odd, departure, 0.0 if errors is None else errors) if odd.any() else errors


def _against_other_years(logged: Logged, m: int) -> gc.Array | None:
    """Two years that disagree cannot say which is wrong. A third year decides, or else the months on either side."""
    y, least = logged.values, _least(logged, AGAINST_YEAR)
    changes = y[:, m:] - y[:, :-m]
    if not (np.ptp(changes, axis=1, keepdims=True) > least).any():
        return None
    spikes = _departure(changes)  # a new level, or new growth, shows in the neighbouring months too
    gross = np.abs(spikes) > np.maximum(GROSS * typical_size(np.diff(changes), logged.rounding), least)
    if not gross.any():
        return None
    agrees = np.pad(~gross, ((0, 0), (m, 0))) | np.pad(~gross, ((0, 0), (0, m)))
    departure = _departure(y)
    later_stands_out = np.sign(spikes) * (departure[:, m:] + departure[:, :-m]) > 0
    twice = np.pad(gross, ((0, 0), (m, 0))) & np.pad(gross, ((0, 0), (0, m)))
    doubt = twice.astype(int) - agrees
    later = np.where(doubt[:, m:] == doubt[:, :-m], later_stands_out, doubt[:, m:] > doubt[:, :-m])
    errors = np.pad(np.where(gross & later, spikes, 0.0), ((0, 0), (m, 0)))
    return np.where(errors != 0, errors, np.pad(np.where(gross & ~later, -spikes, 0.0), ((0, 0), (0, m))))


def _departure(y: gc.Array) -> gc.Array:
    """From the median of the five values around each, or of the nearest five at the ends."""
    reach = min(2, (y.shape[1] - 1) // 2)
    return y - held_at_ends(running_median(y, 2 * reach + 1), reach)


def _least(logged: Logged, ratio: float) -> gc.Array:
    return np.where(logged.is_log, ratio, np.expm1(ratio) * np.abs(logged.values).mean(axis=1, keepdims=True))
