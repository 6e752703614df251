"""Hours and half hours around the days when summer time starts and ends."""

import numpy as np
import pandas as pd
import pytest

from greychain import DataError
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from reading.written import noted, read_object, warned


def clock(zone, day, step="h"):
    """Three days from `day`, with the change in the second."""
    return pd.date_range(day, pd.Timestamp(day) + pd.Timedelta(days=3), freq=step, tz=zone, inclusive="left")


def local_rows(times):
    return "time,load\n" + "".join(f"{time:%Y-%m-%d %H:%M},{100 + row}\n" for row, time in enumerate(times))


def on_the_clock(times):
    loads = pd.Series(range(100, 100 + len(times)), index=times.tz_localize(None))
    return loads.groupby(level=0).mean().asfreq(times.freq).ffill().tolist()


@pytest.mark.parametrize("step", ["h", "15min"])
@pytest.mark.parametrize(("zone", "day"), [("Europe/Berlin", "2021-03-27"), ("America/Chicago", "2021-03-13")])
def test_the_skipped_hour_takes_the_value_before_it(panel_of, zone, day, step):
    panel = panel_of(local_rows(times := clock(zone, day, step)))
    assert panel.history(0).tolist() == on_the_clock(times)
    assert noted(panel, "summer time starts")


def test_the_skipped_hour_follows_gaps_where_that_is_set(read):
    assert " 125 _ 126 " in read(local_rows(clock("Europe/Berlin", "2021-03-27")), gaps="interpolate")["load"]


@pytest.mark.parametrize(("day", "lost"), [("2021-06-05", [26]), ("2021-03-27", [36]), ("2021-03-27", [26, 27])])
def test_any_other_missing_hour_is_a_gap(read, day, lost):
    assert read(local_rows(clock("UTC", day).delete(lost)))["load"].count("_") == len(lost)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("day", ["2021-03-27", "2021-10-30"])
@pytest.mark.parametrize(("zone", "step"), [("Europe/Madrid", "h"), ("Europe/London", "30min"), ("CET", "15min")])
def test_numbered_periods_are_put_on_local_time(panel_of, zone, step, day, wide):
    times = clock(zone, day, step)
    table = pd.DataFrame({"date": times.date, "load": range(100, 100 + len(times))})
    table.insert(1, "settlement period", table.groupby("date").cumcount() + 1)
    text = (
        table.set_index(["date", "settlement period"])["load"].unstack().to_csv() if wide else table.to_csv(index=False)
    )
    panel = panel_of(text)
    assert panel.history(0).tolist() == on_the_clock(times)
    assert warned(panel, "clocks changed")


def test_in_north_america_hour_25_is_the_repeated_one(panel_of):
    rows = [f"2021-11-0{day},{hour},{hour * 10}" for day in (6, 7) for hour in range(1, 25)]
    panel = panel_of("\n".join(["date,HE,load", *rows, "2021-11-07,25,26"]))
    assert panel.history(0)[24:].tolist() == [10, 23, *range(30, 250, 10)]


def test_hour_25_on_another_day_is_a_fault(read):
    rows = [f"2021-06-0{day},{hour},{hour * 10}" for day in (6, 7) for hour in range(1, 25)]
    assert "'2021-06-07 25:00'" in read("\n".join(["date,hour,load", *rows, "2021-06-07,25,26"]))["load"]


@pytest.mark.parametrize(
    ("zone", "day", "step"),
    [("Europe/Berlin", "2021-10-30", "h"), ("America/Chicago", "2019-11-02", "h"),
     ("Europe/London", "2022-10-29", "30min"), ("Australia/Sydney", "2020-04-04", "15min"),
     ("America/Sao_Paulo", "2018-02-16", "h")],
)  # fmt: skip
@pytest.mark.parametrize("shuffled", [False, True])
def test_the_repeated_hour_is_averaged(zone, day, step, shuffled):
    stamps = pd.date_range(day, pd.Timestamp(day) + pd.Timedelta(days=3), freq=step, tz=zone)
    frame = pd.DataFrame(
        {"time": stamps.tz_localize(None), "zone name": "at " + stamps.strftime("%Z"), "load": range(len(stamps))}
    )
    panel = read_panel(DataSpec(), frame.sample(frac=1, random_state=1) if shuffled else frame)
    assert panel.values.tolist() == frame.groupby("time")["load"].mean().tolist()
    assert noted(panel, "summer time")


def test_another_repeated_hour_is_not():
    stamps = pd.date_range("2021-10-26", periods=48, freq="h").insert(2, pd.Timestamp("2021-10-26 02:00"))
    with pytest.raises(DataError, match="--repeats"):
        read_object(pd.DataFrame({"time": stamps, "plan": np.arange(49) // 3 * 50, "load": range(49)}))


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize(
    ("form", "first"),
    [
        ("{end}시", "01:00"),
        ("{end:02}00", "01:00"),
        ("{start:02}:00-{end:02}:00", "00:00"),
        ("{start:02} - {end:02}", "00:00"),
    ],
)
def test_ways_to_write_the_hours_of_a_day(read, form, first, wide):
    hours = [form.format(start=hour, end=hour + 1) for hour in range(24)]
    days = pd.DataFrame(np.arange(500, 548).reshape(2, 24), ["2021-06-01", "2021-06-02"], hours)
    days = days.rename_axis(index="date", columns="time")
    (line,) = read((days if wide else days.stack().rename("load")).to_csv()).values()
    assert line.startswith(f"2021-06-01T{first}..")
    assert line.endswith(": " + " ".join(map(str, range(500, 548))))


def test_bands_of_a_tariff_are_series(read):
    assert list(read("date,08:00-12:00,12:00-17:00\n2021-06-01,5,6\n2021-06-02,7,8")) == ["08:00-12:00", "12:00-17:00"]
