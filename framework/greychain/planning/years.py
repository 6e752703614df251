"""A block's years: what is known of each, its total with an interval, its growth and its peak."""

from __future__ import annotations

import numpy as np

from greychain.planning.block import Block
from greychain.planning.peak import Peaks
from greychain.planning.timeline import Year, whole_years
from greychain.stages.batch import Array


def year_columns_of(block: Block, how: str, peaks: Peaks) -> dict[str, Array]:
    """The numbers of the `years` table, each (series, models, scenarios, years). The block has some years."""
    reduce = getattr(np, how)

    def whole(year: Year, ahead: Array) -> Array:
        known = block.observed(year.first, year.stop)
        parts = [np.broadcast_to(known, (*ahead.shape[:-1], known.shape[-1])), ahead[..., block.steps(year)]]
        total: Array = reduce(np.concatenate(parts, axis=-1), axis=-1)
        return total

    def each_year(ahead: Array) -> Array:
        return np.stack([whole(year, ahead) for year in block.years], axis=-1)

    totals = each_year(block.values)
    known = np.full((len(totals), 1, 1, len(block.years)), 0.0 if how == "sum" else np.nan)
    if (begun := block.years[0]).first < block.first:
        known[..., 0] = reduce(block.observed(begun.first, begun.stop), axis=-1)
    columns = {"known": known, "total": totals}
    periods = np.array([year.stop - year.first if how == "mean" else 1 for year in block.years])
    for level, widths in block.year_widths.items():
        low, high = (each_year(block.bound(f"{end}_{level:g}")) for end in ("lo", "hi"))
        if how != "max":  # errors partly cancel in a sum, so the periods' own bounds are only its outer limits
            low, high = np.fmax(low, totals - widths / periods), np.fmin(high, totals + widths / periods)
        columns |= {f"lo_{level:g}": low, f"hi_{level:g}": high}

    past = whole_years(block.calendar, block.first - block.past.shape[1], block.first)[-1:]
    by_year = {year.number: whole(year, block.values) for year in (*past, *block.years)}
    unknown = np.full(totals.shape[:-1], np.nan)
    growth = growth_on(np.stack([by_year.get(year.number - 1, unknown) for year in block.years], axis=-1), totals)
    return columns | {"growth": growth} | _peaks(block, totals, peaks)


def growth_on(before: Array, totals: Array) -> Array:
    """In per cent. From nothing, or from less, growth has no meaning."""
    return 100 * (totals / np.where(before > 0, before, np.nan) - 1)


def _peaks(block: Block, totals: Array, peaks: Peaks) -> dict[str, Array]:
    ratios, to_hours = (column[block.series, None, None, None] for column in (peaks.use_per_peak, peaks.to_hours))
    seen = np.full((len(totals), 1, 1, len(block.years)), np.nan)
    for row in np.flatnonzero(np.isin(block.series, list(peaks.observed))).tolist():
        seen[row] = [peaks.observed[block.series[row]].get(year.number, np.nan) for year in block.years]
    # A year's peak is no lower than the highest that it has had so far.
    higher = seen > totals / ratios
    hours = to_hours * np.where(higher, totals / np.where(higher, seen, 1.0), ratios)
    return {"peak": np.where(higher, seen, totals / ratios), "hours": hours}
