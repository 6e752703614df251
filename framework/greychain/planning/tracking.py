"""Last time's forecast beside what happened, and beside this time's."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from greychain.basics.errors import ConfigError
from greychain.basics.text import Caution, Text
from greychain.evaluation.findings import TRACKING_COLUMNS
from greychain.panel.panel import Panel
from greychain.planning.naming import refusal, some

KEYS = ["series", "model", "period"]
GUARD = re.compile(r"^'(?=\s*[=+\-@＝＋－＠]|[\t\r\n])")  # the apostrophe that keeps a saved name from being a formula

NO_RESULTS = Text(
    "{folder} holds no forecast.csv or forecast.parquet: name the folder that an earlier run was saved in with --out",
    zh="{folder} 中没有 forecast.csv 或 forecast.parquet：请填写上次运行用 --out 保存结果的文件夹",
)
DAMAGED = Text(
    "cannot read the earlier forecast in {path} ({error}): use an unedited copy",
    zh="无法读取 {path} 中上次的预测（{error}）：请使用未经修改的副本",
)
NOT_ONE_EACH = Text(
    "it must have one number for each series, model and period", zh="每个序列、模型和时期应恰有一个数值"
)
NOTHING_SHARED = Text(
    "the earlier run is of other series ({names}): name the results of a run on the same ones",
    zh="上次运行预测的是其他序列（{names}）：请填写对相同序列的预测结果",
)
RENAMED = Text(
    "The earlier run has no '{now}', so its '{then}' is taken as last time's",
    zh="上次运行中没有“{now}”，因此以其中的“{then}”作为上次的结果",
)
DROPPED = Text(
    "These series of the earlier run are not in this one, and are not tracked: {names}",
    zh="上次运行中的以下序列不在本次运行中，未作对比：{names}",
)
NO_OVERLAP = Caution(
    "The earlier forecast ({first} to {last}) shares no period with these data or this forecast",
    zh="上次的预测（{first} 至 {last}）与本次的数据和预测没有相同的时期",
)


def earlier_forecast(folder: str, record: Any) -> pd.DataFrame:
    """Series, model, period and `previous`, of the main scenario, with the best model first.

    A run that is repeated takes them from its record, since the folder may have been replaced, by that very run.
    """
    try:
        table = _read(Path(folder)) if record is None else pd.DataFrame(record)
        return pd.DataFrame(
            {**{key: table[key].astype(str) for key in KEYS}, "previous": table["previous"].astype(float)}
        )
    except ConfigError:
        raise
    except (OSError, ValueError, KeyError, TypeError, ImportError) as error:
        raise refusal("previous", DAMAGED.format(path=folder, error=error)) from error


def matched(earlier: pd.DataFrame, panel: Panel, models: Sequence[str], notes: list[str]) -> pd.DataFrame:
    """The earlier rows that this run can be compared with, under this run's names."""
    then = earlier["series"].unique()
    if len(then) == len(panel) == 1 and then[0] != panel.names[0]:
        notes.append(RENAMED.format(now=panel.names[0], then=then[0]))
        earlier = earlier.assign(series=panel.names[0])
    kept = earlier["series"].isin(panel.names)
    if not kept.any():
        raise refusal("previous", NOTHING_SHARED.format(names=some(then)))
    if not kept.all():
        notes.append(DROPPED.format(names=some(earlier["series"][~kept].unique())))
    earlier = earlier.loc[kept]
    if earlier["model"].isin(models).any():
        return earlier.loc[earlier["model"].isin(models)]
    best = earlier["model"].iloc[0]
    notes += [RENAMED.format(now=model, then=best) for model in models]
    rows: pd.DataFrame = earlier.loc[earlier["model"] == best]
    return pd.concat([rows.assign(model=model) for model in models])


def tracking_table(
    earlier: pd.DataFrame, forecast: pd.DataFrame, panel: Panel, models: Sequence[str], notes: list[str]
) -> pd.DataFrame:
    series = pd.Index(panel.names).get_indexer(pd.Index(earlier["series"]))
    places = np.full(len(earlier), -1)
    for index, calendar in enumerate(panel.calendars):
        if (rows := np.flatnonzero(panel.calendar_index[series] == index)).size:
            starts, ends = panel.starts[series[rows]], (panel.starts + panel.lengths)[series[rows]]
            labels = pd.Index(calendar.labels(np.arange(starts.min(), ends.max())))
            places[rows] = labels.get_indexer(pd.Index(earlier["period"].iloc[rows]))
            places[rows] += np.where(places[rows] < 0, 0, starts.min() - starts)
    known = (places >= 0) & (places < panel.lengths[series]) & ~np.isin(series, list(panel.problems))
    actual = np.where(known, panel.values[np.where(known, panel.offsets[series] + places, 0)], np.nan)
    table = earlier.assign(actual=actual).merge(forecast[[*KEYS, "forecast"]], how="left", on=KEYS)
    if table[["actual", "forecast"]].isna().all(axis=None):
        notes.append(NO_OVERLAP.format(first=table["period"].iloc[0], last=table["period"].iloc[-1]))
    order = np.lexsort([pd.Index(models).get_indexer(pd.Index(table["model"])), series])
    return table.iloc[order][TRACKING_COLUMNS].reset_index(drop=True)


def _read(folder: Path) -> pd.DataFrame:
    if (table := _saved(folder, "forecast")) is None:
        raise refusal("previous", NO_RESULTS.format(folder=folder))
    if "scenario" in table and len(table):
        table = table[table["scenario"] == table["scenario"].iloc[0]]
    if (ranking := _saved(folder, "ranking")) is not None and len(ranking):
        table = table.sort_values("model", key=lambda models: models != ranking["model"].iloc[0], kind="stable")
    table = table.assign(previous=[float(value) for value in table["forecast"]])
    if table.duplicated(KEYS).any() or not np.isfinite(table["previous"]).all():
        raise ValueError(NOT_ONE_EACH)
    return table


def _saved(folder: Path, name: str) -> pd.DataFrame | None:
    if (path := folder / f"{name}.csv").is_file():
        table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        return table.assign(**{key: table[key].str.replace(GUARD, "", regex=True) for key in KEYS if key in table})
    # Workers write a table as a folder of parts.
    found = next((path for path in (folder / f"{name}.parquet", folder / name) if path.exists()), None)
    return None if found is None else pd.read_parquet(found)
