"""The hour that local clocks show twice when summer time ends."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.reading.cells.periods import DAY, Periods
from greychain.reading.cells.stamps import Kind
from greychain.reading.table import Codes, count, factorize

# One for each rule by which clocks change, or did.
_ZONES = (
    "Europe/London Europe/Berlin Europe/Helsinki Atlantic/Azores America/New_York America/Mexico_City America/Havana "
    "America/Sao_Paulo America/Santiago America/Asuncion Australia/Sydney Pacific/Auckland Asia/Tehran Asia/Amman "
    "Asia/Beirut Africa/Cairo Africa/Casablanca"
)


def shown_twice(periods: Periods) -> NDArray[np.bool_]:
    """Whether each period starts or ends in such an hour, somewhere."""
    twice = np.zeros(len(periods.kinds), dtype=bool)
    seconds = periods.ordinals % DAY
    if not (instant := periods.kinds == Kind.INSTANT).any() or len(np.unique(seconds[instant])) < 3:
        return twice
    night = instant & ((seconds + 3600) % DAY <= 5 * 3600)
    for zone in _ZONES.split():
        for moments in (periods.ordinals[night], periods.ordinals[night] - 1):
            with suppress(KeyError, ValueError, OverflowError):  # no such zone here, or a date out of range
                stamps = pd.DatetimeIndex(moments.astype("datetime64[s]"))
                twice[night] |= stamps.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
    return twice


def apart_at_clock_changes(periods: Periods, when: Codes) -> Codes:
    """`when`, with a code of its own for each row in such an hour: no column is needed to tell those rows apart."""
    if count(when) == len(when) or not (rows := shown_twice(periods)[when]).any():
        return when
    return factorize(np.where(rows, -1 - np.arange(len(when)), when))[0]
