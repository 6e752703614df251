"""The hours that local clocks skip, or show twice, when summer time starts and ends."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.text import Caution
from greychain.reading.cells.periods import DAY, HOUR, Periods
from greychain.reading.cells.stamps import Kind
from greychain.reading.names import some
from greychain.reading.table import Codes, count, factorize

# One for each rule by which clocks change, or did.
_ZONES = (
    "Europe/Berlin Europe/London Europe/Helsinki Atlantic/Azores America/New_York America/Mexico_City America/Havana "
    "America/Sao_Paulo America/Santiago America/Asuncion Australia/Sydney Pacific/Auckland Asia/Tehran Asia/Amman "
    "Asia/Beirut Africa/Cairo Africa/Casablanca"
)
_RENUMBERED = Caution(
    "The clocks changed on {days}. The numbered periods are put on local time, as in {zone}.",
    zh="{days} 调整了夏令时，按序号排列的时段已换算为当地时间（按 {zone} 的规则）。",
)


def at_clock_change(seconds: NDArray[np.int64], skipped: bool) -> NDArray[np.bool_]:
    """Whether each time starts or ends in an hour that is skipped, or else shown twice, somewhere."""
    found = np.zeros(len(seconds), dtype=bool)
    night = (seconds + HOUR) % DAY <= 5 * HOUR
    for zone in _ZONES.split():
        for moments in (seconds[night], seconds[night] - 1):
            with suppress(KeyError, ValueError, OverflowError):  # no such zone here, or a date out of range
                stamps = pd.DatetimeIndex(moments.astype("datetime64[s]"))
                if skipped:
                    local = stamps.tz_localize(zone, ambiguous=np.ones(len(stamps), dtype=bool), nonexistent="NaT")
                else:
                    local = stamps.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward")
                found[night] |= local.isna()
    return found


def shown_twice(periods: Periods) -> NDArray[np.bool_]:
    instant: NDArray[np.bool_] = periods.kinds == Kind.INSTANT
    if len(np.unique(periods.ordinals[instant] % DAY)) < 3:
        return np.zeros(len(instant), dtype=bool)
    return instant & at_clock_change(periods.ordinals, skipped=False)


def on_local_time(periods: Periods, texts: list[str], held: Codes, notes: list[str]) -> Periods:
    """Markets number a day's hours to 23 or 25 when the clocks change. `held` are the periods that have values."""
    days: dict[str, dict[int, int]] = {}
    for code in np.unique(held).tolist():
        if match := re.fullmatch(r"(.+) (\d\d):(\d\d)", texts[code]):
            days.setdefault(match[1], {})[int(match[2]) * HOUR + int(match[3]) * 60] = code
    kinds, ordinals, changed = periods.kinds.copy(), periods.ordinals.copy(), {}
    for day, codes in days.items():
        step, length = min(codes), max(codes)
        if abs(length - DAY) != HOUR or step * len(codes) != length or not kinds[codes[step]]:
            continue
        midnight = pd.Timestamp(int(ordinals[codes[step]]) - step, unit="s")
        # Of Europe's markets, Britain's is the one that counts half hours.
        for zone in ["Europe/London"] * (2 * step == HOUR) + _ZONES.split():
            with suppress(KeyError, ValueError, OverflowError):
                clock = pd.date_range(midnight, periods=len(codes) + 1, freq=f"{step}s", tz=zone).tz_localize(None)
                if clock[-1] - midnight == pd.Timedelta(days=1):
                    if zone == "America/New_York":  # there hour 25 is the repeated one, not the last
                        clock = clock[:-1][np.argsort(clock[:-1].duplicated(), kind="stable")]
                    in_turn = [codes[end] for end in sorted(codes)]
                    ordinals[in_turn] = clock[: len(codes)].to_numpy("datetime64[s]").astype(np.int64) + step
                    kinds[in_turn], changed[day] = Kind.INSTANT, zone
                    break
    if changed:
        notes.append(_RENUMBERED.format(days=some(list(changed)), zone=next(iter(changed.values()))))
    return replace(periods, kinds=kinds, ordinals=ordinals)


def apart_at_clock_changes(periods: Periods, when: Codes) -> Codes:
    """`when`, with a code of its own for each row in such an hour: no column is needed to tell those rows apart."""
    if count(when) == len(when) or not (rows := shown_twice(periods)[when]).any():
        return when
    return factorize(np.where(rows, -1 - np.arange(len(when)), when))[0]
