"""Read a file or a Python object into a panel."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.data.calendar import PERIODS_IN_YEAR, Calendar
from greychain.data.panel import Panel
from greychain.data.spec import DataSpec
from greychain.errors import DataError


def parquet_parts(path: str | Path) -> list[Path]:
    return sorted(Path(path).rglob("*.parquet")) if Path(path).is_dir() else [Path(path)]


def _ticks(labels: list[str]) -> tuple[str, list[int]]:
    if all(label.isdigit() for label in labels):
        return "annual", [int(label) for label in labels]
    if "Q" in labels[0]:
        return "quarterly", [int(label[:4]) * 4 + int(label[-1]) - 1 for label in labels]
    return "monthly", [int(label[:4]) * 12 + int(label[5:7]) - 1 for label in labels]


def read_panel(spec: DataSpec, source: object = None) -> Panel:
    if source is None and spec.path is not None:
        if spec.path != "-" and not Path(spec.path).is_file():
            raise DataError(f"There is no file {spec.path}.")
        source = pd.read_csv(sys.stdin if spec.path == "-" else spec.path)
    source = spec.values if source is None else source
    columns: dict[str, pd.Series[float]] = {}
    if isinstance(source, pd.DataFrame):
        time = spec.time[0] if spec.time else "ds" if "ds" in source else source.columns[0]
        frame = source.drop(columns=time)
        frequency, ticks = _ticks([str(label) for label in source[time]])
        frame.index = pd.Index(ticks)
        numbers = spec.value or [name for name in frame.select_dtypes("number") if name not in spec.drivers]
        if keys := spec.series or list(frame.select_dtypes(exclude="number"))[:1]:
            columns = {str(name): rows[numbers[0]] for name, rows in frame.groupby(keys[0], sort=False)}
        else:
            columns = {str(name): frame[name] for name in numbers}
    else:
        frequency, (first,) = _ticks([spec.start]) if spec.start else ("none", [1])
        if not isinstance(source, Mapping):
            rows = np.atleast_2d(np.asarray(source, dtype=float))
            source = {"value" if len(rows) == 1 else str(number): row for number, row in enumerate(rows, 1)}
        columns = {name: pd.Series(row, range(first, first + len(row)), dtype=float) for name, row in source.items()}
    kept = {name: column.dropna().sort_index() for name, column in columns.items() if name in (spec.select or [name])}
    full = [column.reindex(range(column.index[0], column.index[-1] + 1)) for column in kept.values()]
    lengths = np.array([len(column) for column in full])
    return Panel(
        names=np.array(list(kept), dtype=object),
        offsets=np.concatenate([[0], np.cumsum(lengths)]),
        lengths=lengths,
        starts=np.array([column.index[0] for column in full]),
        values=np.concatenate(full).astype(float),
        calendars=(Calendar(frequency, spec.season or PERIODS_IN_YEAR.get(frequency, 1)),),
        calendar_index=np.zeros(len(full), dtype=np.int64),
    )


def read_columns(
    source: object, spec: DataSpec | None = None
) -> tuple[dict[str, NDArray[np.float64]], tuple[str, ...]]:
    frame = pd.read_csv(source) if isinstance(source, str | Path) else pd.DataFrame(source)  # type: ignore[call-overload]
    names = [name for name in frame.select_dtypes("number") if str(name).lower() not in ("year", "time", "ds")]
    return {str(name): frame[name].to_numpy(float) for name in names}, ()
