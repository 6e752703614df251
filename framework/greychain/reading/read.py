"""Read a file or a Python object into a panel."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.panel.panel import Panel
from greychain.reading.names import folded, is_time_name
from greychain.reading.observations import Observations
from greychain.reading.roles.across import count_across, roles_across
from greychain.reading.roles.down import roles_down
from greychain.reading.roles.melt import melt, melt_lists
from greychain.reading.roles.values import without_derived_rows
from greychain.reading.series.assemble import assemble
from greychain.reading.series.context import with_context
from greychain.reading.series.cumulative import from_year_to_date, with_totals_noticed
from greychain.reading.series.oddities import note_oddities
from greychain.reading.series.remarks import NO_VALUES
from greychain.reading.series.selection import selected
from greychain.reading.sources.files import read_file
from greychain.reading.sources.objects import as_frame_if_records, listed_rows, object_table
from greychain.reading.sources.parquet import parquet_parts
from greychain.reading.spec import DataSpec

__all__ = ["parquet_parts", "read_columns", "read_panel"]


def read_panel(spec: DataSpec, source: object = None) -> Panel:
    """Read `source`, or else the spec's path or values. Inner gaps stay NaN, and a bad series is only recorded."""
    return _read(spec, source, every_column=False)


def read_columns(
    source: object, spec: DataSpec | None = None
) -> tuple[dict[str, NDArray[np.float64]], tuple[str, ...]]:
    """Every series, lined up by period and oldest first, with NaN for blanks; and the notes on the reading."""
    panel = _read(spec or DataSpec(), source, every_column=True)
    for series, problem in panel.problems.items():
        if problem is not NO_VALUES:
            raise DataError(f"Series '{panel.names[series]}': {problem}")
    filled = np.flatnonzero(panel.lengths).tolist()
    if odd := [series for series in filled if panel.calendar(series) != panel.calendar(filled[0])]:
        raise DataError(
            f"'{panel.names[filled[0]]}' and '{panel.names[odd[0]]}' have periods of different lengths, "
            "so they cannot be compared. Leave one of them out."
        )
    ticks = {series: panel.starts[series] + np.flatnonzero(~np.isnan(panel.history(series))) for series in filled}
    periods = np.unique(np.concatenate(list(ticks.values())))
    columns = {name: np.full(len(periods), np.nan) for name in panel.names}
    for series, own in ticks.items():
        columns[panel.names[series]][np.searchsorted(periods, own)] = panel.history(series)[own - panel.starts[series]]
    return columns, panel.notes


def _read(spec: DataSpec, source: object, every_column: bool) -> Panel:
    if source is None:
        source = spec.values if spec.path is None else spec.path
        if spec.values and not spec.time and (spec.start or not _names_time(spec.values)):
            spec = spec.model_copy(update={"time": ["none"]})  # however much a list or a name looks like years
    if source is None:
        raise DataError("There are no data. Give `path` or `values` under `data`.")
    notes: list[str] = []
    with _naming(source):
        observations = _observe(source, spec, notes, every_column)
        panel = assemble(observations, spec, notes, note_undated=not every_column)
        note_oddities(panel, notes)
        if spec.cumulative:
            panel = from_year_to_date(panel, notes)
        elif not every_column:
            panel = with_totals_noticed(panel, spec.gaps, notes)
        if not every_column:
            panel = with_context(panel, observations.headings, spec, notes)
    return replace(panel, notes=tuple(dict.fromkeys(notes)))


def _names_time(values: object) -> bool:
    """A list is named as the time, or each number stands under its period."""
    return isinstance(values, dict) and any(
        is_time_name(name) or not isinstance(one, list) for name, one in values.items()
    )


@contextmanager
def _naming(source: object) -> Iterator[None]:
    """Put the file's name ahead of any error."""
    try:
        yield
    except DataError as error:
        if not isinstance(source, str | os.PathLike):
            raise
        raise DataError(f"{'Standard input' if source == '-' else source}: {error}") from None


def _observe(source: object, spec: DataSpec, notes: list[str], every_column: bool) -> Observations:
    source = as_frame_if_records(source)
    if listed := listed_rows(source):
        if not sum(listed[1]):
            raise DataError("There are no values.")
        return selected(melt_lists(*listed, spec, notes), spec.select, spec.inputs, notes)
    table = (
        read_file(os.fspath(source), spec, notes)
        if isinstance(source, str | os.PathLike)
        else object_table(source, spec)
    )
    if not len(table.rows) or not table.columns:
        raise DataError("The table has no rows.")
    if source is spec.values and spec.time == ["none"] and not spec.series:
        # Each list was typed as a series, even one that looks like row numbers.
        drivers = set(map(folded, spec.inputs))
        table.values = [one for one in table.columns if folded(one.name) not in drivers and not is_time_name(one.name)]
    if spec.layout == "across" and not table.across:
        count_across(table, spec)
    roles = roles_across(table, spec, notes) if table.across else roles_down(table, spec, notes, every_column)
    # Where each row is a series, `value` names rows as `select` does.
    select = spec.select or (spec.value if table.across else [])
    columns = {folded(name) for name in roles.drivers}
    series_drivers = {name: key for name, key in spec.inputs.items() if folded(name) not in columns}
    observations = selected(melt(roles, spec, notes), select, series_drivers, notes)
    return without_derived_rows(observations, notes) if table.across and not (select or every_column) else observations
