"""The notes and problems that arise in laying series out on their calendars."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from greychain.basics.text import Text
from greychain.panel.panel import Panel
from greychain.reading.advice import Advice
from greychain.reading.names import some
from greychain.reading.series.frequency import FREQUENCIES

NO_VALUES = Text("The series has no values.", zh="该序列没有数值。")
OF_SERIES = Advice("Series '{name}': {problem}", zh="序列“{name}”：{problem}")
TOO_LONG = Text(
    "The series spans {length:,} periods, from {first} to {last}, past the limit of {limit:,}. "
    "Check for a mistyped or irregular date, or shorten the series.",
    zh="该序列从 {first} 到 {last} 共 {length:,} 期，超过上限 {limit:,}。请检查日期是否有误或不规则，或缩短序列。",
)
TRIMMED = Text("Blanks at the start or the end are trimmed from: {names}.", zh="已去除以下序列首尾的空白：{names}。")
NEWEST_FIRST = Text(
    "The periods run from newest to oldest, and are reversed.", zh="时间由新到旧排列，已倒转为由旧到新。"
)
SORTED = Text("The periods are out of order, and are sorted.", zh="时间顺序不一，已按先后排序。")
OTHER_KINDS = Text(
    "{count} value(s) for periods of another length, such as yearly totals among months, are left out of: {names}.",
    zh="已略去 {count} 个期间长度不同的数值（如月度数据中的年度合计），涉及：{names}。",
)
UNDATED = Advice(
    "The data have no dates: they are taken as oldest first, and numbered. To date them, set `start: PERIOD`.",
    zh="数据没有时间：按由旧到新的顺序编号。如需指定时间，请设置 `start: PERIOD`。",
)
JOINT = Text(
    "January and February are given together, and are split equally, in: {names}.",
    zh="1—2 月为合并数据，已平均分配到两个月，涉及：{names}。",
)
_COARSER = Text("{names}: read as {frequency}.", zh="{names}：按{frequency}数据读取。")
_STEP = Text(
    "{names}: the periods are {step} apart ({first}, {second}, ...), and so are the forecasts.",
    zh="{names}：各期间隔为 {step}（{first}、{second}……），预测也按此间隔。",
)
_CHINESE = "无时间 年度 半年度 季度 月度 周度 工作日 日度 小时 分钟 秒级"
FREQUENCY_WORDS = {name: Text(name, zh=word) for name, word in zip(FREQUENCIES, _CHINESE.split(), strict=True)}


def named(names: list[str] | NDArray[np.object_], chosen: NDArray[np.bool_]) -> Text:
    series = np.flatnonzero(chosen)
    return some([names[index] for index in series[:3]], total=len(series))


def calendar_notes(panel: Panel) -> list[str]:
    """Notes on calendars that a reader would not expect: a wider step, weekdays, or several in one table."""
    notes: list[str] = []
    sizes = np.bincount(panel.calendar_index[panel.lengths > 0], minlength=len(panel.calendars))
    usual = panel.calendars[int(sizes.argmax())].frequency
    for index in np.argsort(-sizes, kind="stable")[: min(5, np.count_nonzero(sizes))].tolist():
        calendar, chosen = panel.calendars[index], (panel.calendar_index == index) & (panel.lengths > 0)
        names = named(panel.names, chosen)
        step = calendar.step // {"weekly": 7, "hourly": 60}.get(calendar.frequency, 1)
        if step > 1 and calendar.frequency not in ("minutely", "secondly"):
            first, second = calendar.labels(panel.starts[chosen.argmax()] + np.arange(2))
            notes.append(_STEP.format(names=names, step=step, first=first, second=second))
        elif calendar.frequency != usual or calendar.frequency == "weekdays":
            notes.append(_COARSER.format(names=names, frequency=FREQUENCY_WORDS[calendar.frequency]))
    return notes
