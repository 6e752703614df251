"""Peak load: a year's use over its hours, which are given or come from the history."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from greychain.basics.errors import suggestion
from greychain.basics.text import Caution, Text
from greychain.config.plan import HOURS_IN_LEAP_YEAR, PeakSpec
from greychain.evaluation.findings import NO_SERIES
from greychain.panel.panel import Panel
from greychain.planning.hierarchy import Tree
from greychain.planning.naming import JOINT, as_in_data, refusal, series_named, some
from greychain.planning.sums import plain_sum
from greychain.planning.timeline import Ints, in_years, yearly
from greychain.planning.units import energy_unit, megawatt_hours, power_unit
from greychain.stages.batch import Array

YEARS = 3  # the newest, whose hours are averaged
FEWEST_HOURS = 1000  # fewer are more likely a peak in kW or GW than a real load

NO_UNIT = Text(
    "a peak in MW needs the unit of energy, and {found}: set `data.unit` (--unit) to one such as GWh, 10^8 kWh or "
    "亿千瓦时",
    zh="推算以 MW 计的最大负荷需要电量单位，但{found}：请把 `data.unit`（--unit）设为 GWh、亿千瓦时、万千瓦时等",
)
NONE_GIVEN = Text("the data give none", zh="数据中没有单位")
NOT_ENERGY = Text("'{unit}' is not one that is known", zh="“{unit}”不是可识别的电量单位")
READ_IT = Text(
    "{error} If it is a column of the data, list it in `data.value` (--value) beside the use.",
    zh="{error}如果它是数据中的一列，请把它和用电量一起写入 `data.value`（--value）。",
)
ONLY_PEAKS = Text(
    "the data have no use beside this peak: list both in `data.value` (--value)",
    zh="数据中只有最大负荷，没有用电量：请把两者都写入 `data.value`（--value）",
)
WHOSE = Text(
    "say which series '{name}' is the peak of, as in `of: {example}`",
    zh="请说明“{name}”是哪个序列的最大负荷，如 `of: {example}`",
)
NO_YEAR = Text(
    "no whole year has both the use of '{name}' and its peak: add one, or give `hours`",
    zh="没有哪一年同时具备“{name}”的全年用电量和最大负荷：请补充数据，或改为给出 `hours`",
)
FROM_HISTORY = Text(
    "The peak of {names} is the year's use over the mean hours of the last years that have both, up to three",
    zh="{names} 的最大负荷按年用电量除以利用小时数推算，利用小时数取最近至多三年的平均值",
)
NO_HOURS = Text(
    "The peak is in the unit of its history. To see the hours too, set `data.unit` (--unit) to the unit of energy",
    zh="最大负荷的单位与其历史数据相同。如需同时给出利用小时数，请用 `data.unit`（--unit）指定电量单位",
)
ODD_HOURS = Caution(
    "With the peak in {unit}, '{name}' would have {hours:,.0f} hours a year, so the hours are left blank and the peak "
    "is in the unit of its history. Check `data.unit`, and put the peak's unit in its heading, as in `peak (GW)`",
    zh="若最大负荷以 {unit} 计，“{name}”的年利用小时数将为 {hours:,.0f}，因此小时数留空，最大负荷沿用其历史数据的单位。"
    "请核对 `data.unit`，并在最大负荷的列名中注明单位，如 `最大负荷(万千瓦)`",
)


@dataclass(frozen=True)
class Peaks:
    """For each series of the panel, with NaN where it is not known."""

    use_per_peak: Array
    to_hours: Array
    """What turns use over peak into hours."""
    unit: str = ""
    observed: dict[int, dict[int, float]] = field(default_factory=dict)
    """By series and year: the highest peak seen, in a year that is whole or still running."""


def split_off_peaks(panel: Panel, spec: PeakSpec | None) -> tuple[Panel, Panel]:
    """The series to forecast, and the histories of peaks: one, or one for each place, as in `East / peak`."""
    if spec is None or spec.series is None:
        return panel, panel.take(np.arange(0))
    if not (marks := panel.names == as_in_data(spec.series, panel.names)).any():
        word = as_in_data(spec.series, {word for name in panel.names for word in name.split(JOINT)})
        marks = np.array([word in name.split(JOINT) for name in panel.names])
    if not marks.any():
        error = NO_SERIES.format(name=spec.series, hint=suggestion(spec.series, panel.names[:1000]))
        raise refusal("peak.series", READ_IT.format(error=error))
    if marks.all():
        raise refusal("peak.series", ONLY_PEAKS)
    uses, peaks = (panel.take(np.flatnonzero(chosen)) for chosen in (~marks, marks))
    if peaks.problems:
        raise refusal("peak.series", peaks.problems[min(peaks.problems)])
    # With the peaks gone, the rest may share a unit.
    units = {energy_unit(*_words(uses, series)) for series in range(len(uses))} if not uses.unit else set()
    return replace(uses, unit=unit[0]) if len(units) == 1 and (unit := units.pop()) else uses, peaks


def peaks_of(panel: Panel, histories: Panel, spec: PeakSpec | None, tree: Tree | None, notes: list[str]) -> Peaks:
    unknown = np.full(len(panel), np.nan)
    if spec is None:
        return Peaks(unknown, unknown)
    energy = _megawatt_hours(panel, tree)
    if spec.hours:
        if np.isnan(energy).any():
            found = NOT_ENERGY.format(unit=panel.unit) if panel.unit else NONE_GIVEN
            raise refusal("peak.hours", NO_UNIT.format(found=found))
        return Peaks(spec.hours / energy, energy, "MW")

    stated = power_unit(*_words(histories, 0))
    unit, megawatts = stated or ("MW", 1.0)
    ratios, to_hours, observed = unknown, energy / megawatts, {}
    owners = _owners(panel, histories, spec, tree)
    for history, series in enumerate(owners.tolist()):
        use, highest = yearly(panel, series, "sum"), yearly(histories, history, "max")
        both = [use[year] / peak for year, peak in highest.items() if peak > 0 and use.get(year, 0) > 0]
        if not both:
            raise refusal("peak.series", NO_YEAR.format(name=panel.names[series]))
        running = {year: peak for year, peak in _last_year(histories, history).items() if year not in use}
        ratios[series], observed[series] = np.mean(both[-YEARS:]), running | highest
    notes.append(FROM_HISTORY.format(names=some(panel.names[owners])))
    hours = (ratios * to_hours)[owners]
    if np.isnan(hours).any():
        notes.append(NO_HOURS)
    elif not FEWEST_HOURS <= (usual := np.median(hours)) <= HOURS_IN_LEAP_YEAR:
        notes.append(ODD_HOURS.format(unit=unit, name=some(panel.names[owners]), hours=usual))
    else:
        return Peaks(ratios, to_hours, unit, observed)
    return Peaks(ratios, to_hours * np.nan, unit if stated else "", observed)


def _words(panel: Panel, series: int) -> list[str]:
    """Where a series may have its unit."""
    return [panel.names[series], *(column[series] for column in panel.keys.values())]


def _megawatt_hours(panel: Panel, tree: Tree | None) -> Array:
    """The size of each series' unit: the panel's, or else the one in its name, or for a total its parts'."""
    if panel.unit:
        return np.full(len(panel), megawatt_hours(panel.unit) or np.nan)
    sizes = np.array([megawatt_hours(*_words(panel, series)) or np.nan for series in range(len(panel))])
    if tree:
        sizes[tree.totals] = sizes[tree.parts[0]]
    return sizes


def _owners(panel: Panel, histories: Panel, spec: PeakSpec, tree: Tree | None) -> Ints:
    """The series that each history is the peak of."""
    if spec.of and len(histories) == 1:
        return np.array([series_named(panel, spec.of, "peak.of")])
    words, name = histories.names[0].split(JOINT), spec.series or ""
    if len(histories) == 1 and (len(panel) == 1 or as_in_data(name, histories.names) == histories.names[0]):
        whole = 0 if len(panel) == 1 else int(tree.totals[0]) if tree else plain_sum(panel)
        if whole is None:
            raise refusal("peak", WHOSE.format(name=spec.series, example=panel.names[0]))
        return np.array([whole])
    # `East / peak` goes with the one other series of East.
    at = words.index(as_in_data(name, words))
    places: dict[tuple[str, ...], list[int]] = {}
    for series, keys in enumerate(own.split(JOINT) for own in panel.names):
        if spec.of in (None, *keys[at : at + 1]):
            places.setdefault((*keys[:at], *keys[at + 1 :]), []).append(series)
    found = [places.get((*keys[:at], *keys[at + 1 :]), []) for keys in (own.split(JOINT) for own in histories.names)]
    for own, series_found in zip(histories.names, found, strict=True):
        if len(series_found) != 1:
            raise refusal("peak", WHOSE.format(name=own, example=panel.names[-1].split(JOINT)[: at + 1][-1]))
    return np.array(found)[:, 0]


def _last_year(histories: Panel, series: int) -> dict[int, float]:
    years = np.floor(
        in_years(histories.calendar(series), histories.starts[series] + np.arange(histories.lengths[series]))
    )
    return {int(years[-1]): float(np.nanmax(histories.history(series)[years == years[-1]]))}
