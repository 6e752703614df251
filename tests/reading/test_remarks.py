import pytest

from reading.written import noted, written_out

ACTUALS = "2021..2023: 1 2 3"
ALL = "2021..2024: 1 2 3 4"
LAYOUTS = ["年份,a\n2021,1\n2022,2\n2023,3\n{},4\n", "指标,2021,2022,2023,{}\na,1,2,3,4\n"]
PLANS = ["2024年预计", "2024年计划", "2024年目标值", "2024(规划)", "2024F", "2024 (f)", "2024 forecast", "2024[plan]"]
PARTS = [
    "2024年(1-6月)",
    "2024 (Jan-Jun)",
    "2024年（截至6月）",
    "2024（上半年）",
    "2024(H1)",
    "2024 (YTD)",
    "2024 (partial)",
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("period", "expected", "note"),
    [
        *((period, ACTUALS, "Plans and forecasts") for period in PLANS),
        *((period, ACTUALS, "part of a year") for period in PARTS),
        *((period, ALL, "Provisional") for period in ["2024p", "2024 (e)", "2024年初步", "2024年（快报）"]),
        ("2024（新口径）", ALL, "have a remark"),
    ],
)
def test_a_remark_in_a_period(panel_of, layout, period, expected, note):
    panel = panel_of(layout.format(period))
    assert written_out(panel) == {"a": expected}
    assert [period in one and period in one.zh for one in panel.notes if note in one] == [True]


@pytest.mark.parametrize("period", ["2024*", "2024(1)", "2024 (a)", "2024年实际", "2024①"])
def test_a_footnote_mark_says_nothing(panel_of, period):
    panel = panel_of(LAYOUTS[0].format(period))
    assert (written_out(panel), panel.notes) == ({"a": ALL}, ())


@pytest.mark.parametrize(
    ("remark", "expected", "shown"),
    [
        *((remark, ACTUALS, True) for remark in ["截至6月底", "前三季度", "仅1-9月数据", "as of 30 June", "预测值"]),
        *((remark, ALL, True) for remark in ["上半年受疫情影响", "计划检修"]),
        *((remark, ALL, False) for remark in ["截至12月底", "疫情"]),
    ],
)
def test_a_remark_beside_a_year(panel_of, remark, expected, shown):
    panel = panel_of(f"年份,a,备注\n2021,1,\n2022,2,\n2023,3,\n2024,4,{remark}\n")
    assert written_out(panel) == {"a": expected}
    assert noted(panel, remark) == shown


@pytest.mark.parametrize(
    "table",
    [
        "指标,实际,,,预测,\n,2021,2022,2023,2024,2025\na,1,2,3,4,5\n",
        "指标,2021,2022,2023,2024,2025\n,实际,实际,实际,计划,计划\na,1,2,3,4,5\n",
        "类型,年份,a\n实际,2021,1\n,2022,2\n,2023,3\n预测,2024,4\n,2025,5\n",
        "指标,2021年,2022年,2023年计划,2023年实际\na,1,2,9,3\n",
    ],
)
def test_headings_that_mark_plans(read, table):
    assert read(table) == {"a": ACTUALS}


def test_a_planned_year_of_a_grid(read):
    table = "年份,一季度,二季度,三季度,四季度\n2022年,1,2,3,4\n2023年,5,6,7,8\n2024年计划,9,9,9,9\n"
    assert read(table) == {"value": "2022-Q1..2023-Q4: 1 2 3 4 5 6 7 8"}


def test_planned_drivers_are_the_future(panel_of):
    panel = panel_of("year,a,gdp\n2022,1,10\n2023,2,20\n2024F,3,30\n", drivers="gdp")
    assert (panel.history(0).tolist(), panel.drivers["gdp"].tolist()) == ([1, 2], [10, 20, 30])


def test_a_series_of_plans_alone_is_kept(panel_of):
    panel = panel_of("year,a\n2021F,1\n2022F,2\n2023F,3\n")
    assert written_out(panel) == {"a": ACTUALS}
    assert noted(panel, "2021F")
