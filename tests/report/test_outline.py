"""What the documents say of a forecast or a plan. The expected figures are worked out by hand."""

import re

import pytest

import greychain as gc
from greychain.basics.text import Caution
from greychain.evaluation.findings import Run
from greychain.report.answer import answer_sentence, further_answers
from greychain.report.blocks import Bullets, Section, flattened, text_of
from greychain.report.contents import Contents
from greychain.report.method import method_of
from greychain.report.outline import outline_of
from greychain.report.plan_table import plan_tables
from greychain.report.trust import last_time, trust_sentences
from report.report_runs import CHINA, Given, plan_run, planned, run_of

STEADY = [50, 57, 60, 69, 74, 83, 80, 100]


def cells(table, lang="en"):
    return [[text_of(cell, lang) for cell in row] for row in (table.heads, *table.rows)]


def test_a_plan_leads_with_its_total_and_keeps_the_models_insides_for_the_appendix():
    outline = outline_of(Contents(plan_run()))
    assert outline.title.zh == "某省用电量预测报告"
    # 400 x 1.1 x 1.1 + 16 = 500, and the square root of 500 / 400 is 1.118.
    opening = (
        "按中方案，预计2026年某省用电量（全省）为500.0亿千瓦时，较2024年（400.0亿千瓦时）年均增长11.8%，80%预测区间为"
    )
    assert outline.blocks[0].text.zh.startswith(opening)
    assert "Peak load in 2026 is 10,000 MW." in outline.blocks[1].text
    sections = [block for block in outline.blocks if isinstance(block, Section)]
    assert [section.key for section in sections if not section.appendix] == [
        "forecast",
        "assumptions",
        "trust",
        "method",
    ]
    assert "models" in [section.key for section in sections if section.appendix]
    assert cells(sections[1].blocks[-1])[1] == ["钢厂", "西市", "all", "2026", "–", "16"]


def test_the_plan_table_has_the_years_across_and_the_total_first():
    rows = [row for row in cells(plan_tables(plan_run())[0], "zh") if "区间" not in row[1]]
    assert rows[:6] == [
        ["项目", "指标", "2024年\n实际", "2025年\n预测", "2026年\n预测", "年均增长率"],
        ["全省", "用电量", "400.0", "440.0", "500.0", "11.8%"],
        ["", "其中：新增负荷", "–", "0.0", "16.0", ""],
        ["", "增长率", "25.0%", "10.0%", "13.6%", ""],
        ["", "最大负荷（MW）", "–", "8,800", "10,000", ""],
        ["", "利用小时数", "–", "5,000", "5,000", ""],
    ]
    assert [row[:5] for row in rows[6:] if row[0]] == [
        ["东市", "用电量", "100.0", "110.0", "121.0"],
        ["西市", "用电量", "300.0", "330.0", "379.0"],
    ]


def test_months_lead_with_the_years_total():
    months = [*range(1, 13), *range(11, 23), *range(21, 30)]  # 78, 198, and 225 to September
    contents = Contents(planned(months, None, "seasonal_naive", 3, start="2022-01", unit="GWh", title="Sales"))
    # The last quarter repeats 20 + 21 + 22.
    assert answer_sentence(contents).startswith(
        "Sales is forecast to come to 288.0 GWh for 2024, up 45.5% on 2023 (198.0"
    )
    assert "range is" in answer_sentence(contents)
    assert "the 225.0 GWh known so far" in further_answers(contents)
    assert cells(plan_tables(contents)[1])[1][:3] == ["2024-10", "20.00", "0.0%"]


@pytest.mark.parametrize("said", [{"unit": "MW"}, {"title": "最大负荷"}])
def test_monthly_loads_are_not_added_into_a_year(said):
    run = planned([*range(1, 13), *range(11, 23)], None, "seasonal_naive", 12, start="2022-01", **said)
    assert re.search("at 22.00( MW)? for December 2024", answer_sentence(run))


def test_provinces_with_no_total_lead_with_their_sum():
    values = {name: [scale * value for value in STEADY] for name, scale in (("甲市", 2), ("乙市", 3), ("丙县", 3))}
    contents = Contents(planned(values, None, unit="GWh"))
    assert answer_sentence(contents).startswith("The sum of the 3 series is forecast at 968.0 GWh for 2026, up 10.0% a")
    assert "plain sum" in further_answers(contents)
    [last] = contents.lead.years().tail(1).itertuples()
    assert last.lo_80 < 968 < last.hi_80


@pytest.mark.parametrize(
    ("others", "unit"),
    [
        ({"gdp": STEADY}, "GWh"),
        ({"乙市": STEADY}, "MW"),
        ({"乙市": STEADY[:-1]}, "GWh"),
        ({"乙市": [None] * 7 + [5]}, "GWh"),
        ({"乙市": STEADY, "丙省": [3 * value + 9 for value in STEADY]}, "GWh"),
        ({f"行业{place}消费量": STEADY for place in range(9)}, "GWh"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*could not be made")
def test_series_are_not_summed_where_the_sum_would_be_wrong(others, unit):
    contents = Contents(planned({"甲市": STEADY, **others}, None, "gm11", unit=unit))
    assert contents.lead.name == "甲市"
    assert f"the first of {1 + len(others)} series" in further_answers(contents)


def test_a_series_that_ends_earlier_says_so_in_the_table():
    [table] = plan_tables(planned({"use": STEADY, "earlier": STEADY[:-1]}, None))
    assert cells(table)[-2][0] == "earlier\ndata to 2023"


def test_a_bias_is_said_with_its_size():
    run = run_of([100 * 1.25**year for year in range(9)], {"m": "naive"}, backtest={"origins": 5, "horizon": 1})
    assert "The past forecasts ran low, by 20.0% on average (5 of 5" in " ".join(trust_sentences(run))
    run = run_of([10, 11] * 5, {"m": "naive"}, backtest={"origins": 6, "horizon": 1})
    assert "no clear bias" in " ".join(trust_sentences(run))


@pytest.mark.parametrize(
    ("future", "plan", "knew"),
    [("", None, False), ("", {"scenarios": {"high": {"growth": {"gdp": 5}}}}, False), ("2025,,30\n", None, True)],
)
def test_the_tests_are_said_to_know_the_drivers_only_where_they_did(tmp_path, future, plan, knew):
    rows = "".join(f"{2017 + year},{use},{20 + year}\n" for year, use in enumerate(STEADY))
    (tmp_path / "use.csv").write_text(f"year,use,gdp\n{rows}{future}")
    gc.forecast(tmp_path / "use.csv", drivers=["gdp"], horizon=1, plan=plan).save(tmp_path / "out")
    assert ("The tests knew how the drivers" in (tmp_path / "out/report.html").read_text(encoding="utf-8")) == knew


def test_last_times_record(tmp_path):
    keys = {"models": {"m": "naive"}, "forecast": {"horizon": 2}}
    gc.run({"data": {"values": STEADY[:-1], "start": 2017}, **keys}).save(tmp_path, figures="none", reports=["xlsx"])
    said, table = last_time(planned(STEADY, {"previous": str(tmp_path)}))
    assert "forecast for 2024 was 20.0% too low. The forecast for 2025 is now 37.5% higher" in said.text
    assert cells(table)[1:] == [
        ["2024", "80.0", "100.0", "-20.0%", "–", "–"],
        ["2025", "80.0", "–", "–", "110.0", "37.5%"],
    ]


def test_warnings_come_first_and_routine_notes_last():
    run = run_of(CHINA, {"m": "gm11"})
    outline = outline_of(Contents(Run(run.experiment, run.parts, ["Read as years", Caution("A column was left out")])))
    lists = [block for block in flattened(outline.blocks) if isinstance(block, Bullets)]
    assert lists[0].style == "cautions"
    assert "A column was left out." in lists[0].items
    assert "Read as years." in lists[-1].items
    assert not set(lists[0].items) & set(lists[-1].items)


class Worded(gc.Transform):
    name = "worded"
    acts: bool

    def transform(self, history):
        return gc.Transformed(history.values, lambda path: path, {"by": 7} if self.acts else {})

    def in_words(self, details):
        return gc.Text("Nudged by {by}", zh="微调了{by}").format(**details) if details else ""


@pytest.mark.parametrize(
    ("acts", "line"), [(True, "数据处理。微调了7。"), (False, "数据处理。直接使用原始数据，未作变换。")]
)
def test_the_method_is_in_the_stages_own_words_and_only_of_what_ran(acts, line):
    unused = {"transforms": ["log"], "base": "naive"}
    used = {"window": 6, "transforms": [Worded(acts=acts)], "base": Given(found={})}
    run = run_of(CHINA, {"m": {"use": "by_season", "chains": {1: used, 2: unused}}}, data={"start": 2000})
    lines = method_of(Contents(run)).items
    assert len(lines) == 5
    assert "the 6 years from 2004 to 2009" in lines[0]
    assert lines[1].zh == line
    assert lines[2] == f"Model. {Given.summary()}"


def test_the_method_does_not_deny_what_a_models_members_do_or_that_it_rolls():
    members = {"a": {"transforms": ["log"], "base": "drift"}, "b": "naive"}
    chain = {"base": {"use": "combine", "models": members}, "metabolic": True}
    _, prepared, model, adjusted, _ = method_of(Contents(run_of(CHINA, {"m": chain}))).items
    assert "inside the model" in prepared
    assert "fitted again for each step" in model
    assert "not adjusted" in adjusted
