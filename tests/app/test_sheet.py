"""The roles that are guessed and given, and where each job starts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import greychain as gc
from greychain.app import tasks
from greychain.app.drafts import models
from greychain.app.routes import EXAMPLES
from greychain.app.work import Order, Work
from support import growing

YEARS = np.arange(2013, 2025)
EAST, WEST, NORTH, OTHER = growing(4, len(YEARS)).round(1)
GDP = 1000 * 1.06 ** np.arange(len(YEARS))


def read(file, before=None, **order):
    work = Work(file=str(file), **({key: before[key] for key in ("data", "sums")} if before else {}))
    return tasks.read(Order(work=work, **(order or {"roles": "guess"})), None)


def roles(sheet):
    return {row["name"]: row["role"] for row in sheet["rows"]}


def written(folder, table):
    pd.DataFrame(table).to_csv(folder / "data.csv", index=False)
    return folder / "data.csv"


@pytest.fixture
def wide(tmp_path):
    columns = {"东": EAST, "西": WEST, "全省": EAST + WEST, "GDP(亿元)": GDP, "最大负荷": OTHER, "平均气温": NORTH}
    return written(tmp_path, {"年份": YEARS, **columns})


def test_a_planners_table_needs_no_role_changed(wide):
    sheet = read(wide)
    assert list(roles(sheet).values()) == ["forecast", "forecast", "total", "driver", "peak", "weather"]
    assert sheet["sums"] == {"hierarchy": {"total": "全省"}, "peak": {"series": "最大负荷"}}
    plan = sheet["drafts"]["plan"]
    assert plan["forecast"] == {"horizon": 5}
    assert [one["keys"] for one in plan["scenarios"]] == [{"growth": {"GDP(亿元)": rate}} for rate in (6, 7, 5)]


def test_the_peaks_unit_does_not_hide_the_others_and_a_comparison_leaves_the_peak_out():
    sheet = read(file := EXAMPLES["province.en.csv"])
    for job, draft in (("plan", sheet["drafts"]["plan"]), ("compare", {"models": {"a": "naive", "b": "drift"}})):
        work = Work(file=str(file), data=sheet["data"], sums=sheet["sums"], job=job, draft=draft)
        view = tasks.run(Order(work=work), None)
        assert sheet["unit"] == view["unit"] == "GWh"
        assert [name for name, _ in view["names"]] == ["Province", "Riverton", "Bayside", "Highfield", "Eastvale"]


def test_each_role_can_be_changed_and_changed_back(wide):
    first = read(wide)
    changes = {"东": "total", "西": "driver", "全省": "ignore", "GDP(亿元)": "peak", "平均气温": "forecast"}
    second = read(wide, first, roles=changes)
    assert roles(second) == {**changes, "最大负荷": "forecast"}
    assert all(row["values"] for row in second["rows"])
    assert roles(read(wide, second, roles=roles(first))) == roles(first)
    assert read(wide, first, roles={"西": "forecast"}, others="ignore")["series"] == ["西"]


def test_a_total_is_found_among_the_rows_of_a_balance_sheet(tmp_path):
    rows = {
        "Output": OTHER,
        "Use": EAST + WEST + NORTH,
        "Farms": EAST,
        "Industry": WEST,
        "Homes": NORTH,
        "Losses": OTHER / 9,
    }
    file = written(tmp_path, [{"Item": name, **dict(zip(YEARS, values, strict=True))} for name, values in rows.items()])
    sheet = read(file)
    assert list(roles(sheet).values()) == ["ignore", "total", "forecast", "forecast", "forecast", "ignore"]
    assert [one["keys"] for one in sheet["drafts"]["plan"]["scenarios"]] == [{}, {"percentile": 80}, {"percentile": 20}]
    everything = read(file, sheet, others="forecast")
    assert everything["series"] == list(rows) and everything["sums"] == {}


def test_an_of_which_line_is_no_part_and_a_subtotal_does_not_hide_the_total(tmp_path):
    whole, trades = EAST + WEST + NORTH + OTHER, EAST + WEST + NORTH
    sectors = {"一产": EAST, "二产": WEST, "其中：工业": 0.9 * WEST, "三产": NORTH, "居民": OTHER}
    found = roles(read(written(tmp_path, {"年份": YEARS, "全社会": whole, **sectors})))
    assert list(found.values()) == ["total", "forecast", "forecast", "ignore", "forecast", "forecast"]
    (nested := tmp_path / "nested").mkdir()
    found = roles(read(written(nested, {"年份": YEARS, "全社会": whole, "全行业": trades, **sectors})))
    assert set(found.values()) == {"forecast"}


def test_a_long_table_gives_roles_to_its_columns_and_to_its_series(tmp_path):
    cities = {"East": EAST, "West": WEST, "All": EAST + WEST}
    parts = [
        pd.DataFrame({"year": YEARS, "city": name, "use": use, "gdp": GDP * use[0]}) for name, use in cities.items()
    ]
    sheet = read(file := written(tmp_path, pd.concat(parts)))
    assert roles(sheet) == {"use": "forecast", "gdp": "driver", "East": "forecast", "West": "forecast", "All": "total"}
    alone = read(file, sheet, roles={"West": "forecast"}, others="ignore")
    assert (alone["series"], alone["sums"], dict(alone["drivers"])) == (["West"], {}, {"gdp": 6})


def test_a_near_sum_is_no_total_and_a_ratio_or_a_rate_is_no_driver(tmp_path):
    sheet = read(
        written(
            tmp_path,
            {"year": YEARS, "a": EAST, "b": WEST, "c": 1.02 * (EAST + WEST), "kWh per GDP": OTHER, "GDP growth": NORTH},
        )
    )
    assert list(roles(sheet).values()) == [*["forecast"] * 4, "ignore"]


@pytest.mark.parametrize(
    ("frequency", "end", "horizons"),
    [
        ("M", "2024-09", {"plan": 51, "estimate": 3, "months": 15, "compare": 12}),
        ("M", "2024-12", {"plan": 60, "months": 12, "compare": 12}),
        ("Q", "2024Q1", {"plan": 19, "estimate": 3, "months": 7, "compare": 4}),
        ("D", "2024-01-10", {"plan": 356 + 3 * 365 + 366, "estimate": 356, "months": 356 + 365, "compare": 7}),
        ("D", "2024-03-10", {"plan": 7, "compare": 7}),
        ("Y", "2024", {"plan": 5, "compare": 5}),
    ],
)
def test_each_job_runs_to_the_end_of_its_year(tmp_path, frequency, end, horizons):
    periods = pd.period_range(end=end, periods=30, freq=frequency)
    drafts = read(written(tmp_path, {"period": periods, "use": growing(1, 30)[0]}))["drafts"]
    assert {job: draft["forecast"]["horizon"] for job, draft in drafts.items()} == horizons


def test_an_installed_plugin_is_compared_but_is_given_no_path(wide, own_registry, request):
    @gc.register
    class Lookup(gc.Model):
        """Reads its forecast from a file."""

        name = "lookup"
        file: Path | None = None

        def fit(self, history):
            raise NotImplementedError

    models.cache_clear()
    request.addfinalizer(models.cache_clear)
    assert {"lookup", "auto", "gm_fourier_markov"} <= read(wide)["drafts"]["compare"]["models"].keys()
    work = Work(file=str(wide), draft={"models": {"m": {"use": "lookup", "file": "private.csv"}}})
    with pytest.raises(gc.ConfigError, match=r"`lookup\.file` is refused"):
        tasks.run(Order(work=work), None)
