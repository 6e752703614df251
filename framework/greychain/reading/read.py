"""Read a file or a Python object into a panel."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import DataError
from greychain.basics.text import Caution, Text, joined
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice, Doubt
from greychain.reading.cells.periods import IN_UTC
from greychain.reading.check import mostly_failing, suspicion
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
from greychain.reading.series.remarks import NO_VALUES, OF_SERIES
from greychain.reading.series.selection import selected
from greychain.reading.series.skipped import fill_skipped_hours
from greychain.reading.sources.files import read_file
from greychain.reading.sources.objects import as_frame_if_records, listed_rows, object_table, refuse_positions
from greychain.reading.sources.parquet import parquet_parts, release_arrow_memory
from greychain.reading.spec import DataSpec
from greychain.reading.table import Column, Table

__all__ = ["parquet_parts", "read_columns", "read_panel"]

Cells = Table | tuple[Column, list[int]]  # or else bare lists, one after another, and their lengths
LARGE = 1_000_000  # values
_IN_FILE = Advice("{name}: {problem}", zh="{name}：{problem}")
_STANDARD_INPUT = Text("Standard input", zh="标准输入")
_NO_DATA = Text(
    "There are no data. Give `path` or `values` under `data`.", zh="没有数据。请在 `data` 下给出 `path` 或 `values`。"
)
_NO_VALUES = Text("There are no values.", zh="没有数值。")
_NO_ROWS = Text("The table has no rows.", zh="表格没有数据行。")
_UNLIKE = Text(
    "'{one}' and '{other}' have periods of different lengths, so they cannot be compared. Leave one of them out.",
    zh="“{one}”与“{other}”的时间粒度不同，无法比较。请去掉其中一个。",
)
_READ_AGAIN = Doubt(
    "{doubt} So no column is taken for the names of the series. If one holds them, set `series: NAME`.",
    zh="{doubt}因此不把任何一列当作序列名称。如确有名称列，请设置 `series: NAME`。",
)
_MISREAD = Advice(
    "{doubt} The table seems to be misread. Point to it with `header: N` or `range: CELLS`, or name its columns with "
    "`time: NAME` and `series: NAME`. If this reading is right, set `layout: {layout}`.",
    zh="{doubt}表格很可能被误读。请用 `header: N` 或 `range: CELLS` 指明其位置，或用 `time: NAME`、`series: NAME` "
    "指定各列。若这样读没错，请设置 `layout: {layout}`。",
)


def read_panel(spec: DataSpec, source: object = None) -> Panel:
    """Read `source`, or else the spec's path or values. Inner gaps stay NaN, and a bad series is only recorded."""
    panel = _read(spec, source, every_column=False)
    if len(panel.values) > LARGE:
        release_arrow_memory()
    return panel


def read_columns(
    source: object, spec: DataSpec | None = None
) -> tuple[dict[str, NDArray[np.float64]], tuple[str, ...]]:
    """Every series, lined up by period and oldest first, with NaN for blanks; and the notes on the reading."""
    panel = _read(spec or DataSpec(), source, every_column=True)
    for series, problem in panel.problems.items():
        if problem is not NO_VALUES:
            raise DataError(OF_SERIES.format(name=panel.names[series], problem=problem))
    filled = np.flatnonzero(panel.lengths).tolist()
    if odd := [series for series in filled if panel.calendar(series) != panel.calendar(filled[0])]:
        raise DataError(_UNLIKE.format(one=panel.names[filled[0]], other=panel.names[odd[0]]))
    ticks = {series: panel.starts[series] + np.flatnonzero(~np.isnan(panel.history(series))) for series in filled}
    periods = np.unique(np.concatenate(list(ticks.values())))
    columns = {name: np.full(len(periods), np.nan) for name in panel.names}
    for series, own in ticks.items():
        columns[panel.names[series]][np.searchsorted(periods, own)] = panel.history(series)[own - panel.starts[series]]
    return columns, panel.notes


def _read(spec: DataSpec, source: object, every_column: bool) -> Panel:
    notes: list[str] = []
    with opened(spec, source, notes) as (cells, spec):
        panel, labels = _attempt(cells, spec, notes, every_column) if every_column else _checked(cells, spec, notes)
        if spec.gaps == "error" and not every_column and IN_UTC not in notes:
            fill_skipped_hours(panel, notes)
        note_oddities(panel, spec.missing, notes)
        if spec.cumulative:
            panel = from_year_to_date(panel, notes)
        if not every_column:
            panel = panel if spec.cumulative else with_totals_noticed(panel, spec.gaps, notes)
            panel = with_context(panel, labels, cells if isinstance(cells, Table) else None, spec, notes)
    return replace(panel, notes=tuple(dict.fromkeys(notes)))


@contextmanager
def opened(spec: DataSpec, source: object, notes: list[str]) -> Iterator[tuple[Cells, DataSpec]]:
    """The cells of the data. An error in reading them gains the file's name, any warnings, and its remedies."""
    if source is None:
        source = spec.values if spec.path is None else spec.path
        if spec.values and not spec.time and (spec.start or not _names_time(spec.values)):
            spec = spec.model_copy(update={"time": ["none"]})  # however much a list or a name looks like years
    if source is None:
        raise DataError(_NO_DATA)
    try:
        yield _cells(source, spec, notes), spec
    except DataError as error:
        cautions = joined(["", *(note for note in notes if isinstance(note, Caution))], " ", "")
        text = Advice("{problem}{cautions}").format(problem=error.text, cautions=cautions)
        if isinstance(source, str | os.PathLike):
            text = _IN_FILE.format(name=_STANDARD_INPUT if source == "-" else source, problem=text)
        raise DataError(text, remedies=getattr(text, "remedies", ())) from None


def _names_time(values: object) -> bool:
    """A list is named as the time, or each number stands under its period."""
    return isinstance(values, dict) and any(
        is_time_name(name) or not isinstance(one, list) for name, one in values.items()
    )


def _cells(source: object, spec: DataSpec, notes: list[str]) -> Cells:
    if isinstance(source, str | os.PathLike):
        table = read_file(os.fspath(source), spec, notes)
    else:
        refuse_positions(spec)
        if listed := listed_rows(source := as_frame_if_records(source)):
            if not sum(listed[1]):
                raise DataError(_NO_VALUES)
            return listed
        table = object_table(source, spec)
    if not len(table.rows) or not table.columns:
        raise DataError(_NO_ROWS)
    if source is spec.values and spec.time == ["none"] and not spec.series:
        # Each list was typed as a series, even one that looks like row numbers.
        drivers = set(map(folded, spec.inputs))
        table.values = [one for one in table.columns if folded(one.name) not in drivers and not is_time_name(one.name)]
    if isinstance(spec.related, list):  # groups may be numbered
        table.labels += filter(None, map(table.find, spec.related))
    if spec.layout == "across" and not table.across:
        count_across(table, spec)
    return table


def _checked(cells: Cells, spec: DataSpec, notes: list[str]) -> tuple[Panel, list[Column]]:
    """The first reading that passes the last check: with the guessed names of the series, or else without them."""
    own: list[str] = []
    panel, labels = _attempt(cells, spec, own)
    if isinstance(cells, Table) and not (cells.values or spec.select or cells.find("unique_id")):
        if doubt := suspicion(panel, spec, own):
            with suppress(DataError):
                panel, labels = _attempt(cells, spec.model_copy(update={"series": ["none"]}), own := [])
                if not panel.problems and not suspicion(panel, spec, own):
                    notes += [*own, _READ_AGAIN.format(doubt=doubt)]
                    return panel, labels
            raise DataError(_MISREAD.format(doubt=doubt, layout="across" if cells.across else "down"))
        if not spec.series and (doubt := mostly_failing(panel)):
            raise DataError(doubt)
    notes += own
    return panel, labels


def _attempt(cells: Cells, spec: DataSpec, notes: list[str], every_column: bool = False) -> tuple[Panel, list[Column]]:
    observations = observe(cells, spec, notes, every_column).without_marks(spec.missing)
    return assemble(observations, spec, notes, note_undated=not every_column), observations.labels


def observe(table: Cells, spec: DataSpec, notes: list[str], every_column: bool) -> Observations:
    if not isinstance(table, Table):
        return selected(melt_lists(*table, spec, notes), spec.select, spec.inputs, notes)
    roles = roles_across(table, spec, notes) if table.across else roles_down(table, spec, notes, every_column)
    # Where each row is a series, `value` names rows as `select` does.
    select = spec.select or (spec.value if table.across else [])
    series_drivers = {name: key for name, key in spec.inputs.items() if name not in roles.drivers}
    observations = selected(melt(roles, spec, notes), select, series_drivers, notes)
    return without_derived_rows(observations, notes) if table.across and not (select or every_column) else observations
