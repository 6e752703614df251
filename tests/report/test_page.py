"""What report.html and the notebook view say."""

import re
from types import SimpleNamespace

import numpy as np
import pytest

import greychain as gc
from greychain.evaluation.findings import TABLES, Run
from greychain.evaluation.tables import table_of
from greychain.report.backtests import Horizons
from greychain.report.page import notebook_html, report_html
from greychain.report.wording import amount, number, percent
from report.report_runs import AWKWARD, CHINA, Given, Page, awkward_run, growth, html_of, papers_run, run_of

ONE_STEP = {"backtest": {"origins": 1, "horizon": 1}, "forecast": {"horizon": 1}}


def page_of(*args, **keys):
    return Page(report_html(run_of(*args, **keys)))


def smape(actual, forecast):
    return 200 * abs(actual - forecast) / (abs(actual) + abs(forecast))


def test_it_leads_with_the_winner_the_baseline_and_the_forecast():
    page = page_of([*CHINA, 41934], {"flat": "naive", "grey": "gm11"}, data={"start": 2000}, **ONE_STEP)
    lead = page.text[: page.text.index("Ranking")]
    # The paper's GM(1,1) forecasts 43523.79 for 2010; the straight line through the ends comes to 39649.78.
    assert "“grey” ranks first of 2 models, and beats the baseline" in lead
    ours, theirs = smape(41934, 43523.7936), smape(41934, 37032 + (37032 - 13472) / 9)
    assert f"error is {ours:.2f}%, against {theirs:.2f}% for a straight line" in lead
    assert "evidence is weak" in page.text
    assert page.charts[:3] == ["ranking", "models", "forecast"]
    assert {"Actual", "Forecast", "80% interval", "95% interval"} <= set(page.chart_words)


def test_it_says_when_the_baseline_wins_and_gives_the_change_on_the_last_value():
    page = page_of(
        [10, 20, 30, 40, 50, 60], {"half": {"base": "drift", "correctors": [{"use": "damp", "factor": 0.5}]}}
    )
    first_screen = page.text[: page.text.index("The forecast ")]
    assert re.search("Before you rely on it .* the method loses to the simple baseline", first_screen)
    # Steps of 5, 2.5, 1.25, 0.625 and 0.3125.
    assert "The series is forecast at 69.69 for period 11, up 16.1% on period 6 (60.00)" in first_screen
    assert "Ranking" not in page.text


def test_without_backtest_intervals_or_dates():
    page = page_of(CHINA, {"a": "gm11", "b": "drift"}, backtest={"origins": 0}, forecast={"horizon": 1, "levels": []})
    assert "This forecast is untested" in page.text
    assert "“a” is the first that worked" in page.text
    assert page.rows["forecast"] == [["Period", "Forecast"], ["11", "43,524"]]
    assert "interval" not in page.text
    assert "Ranking" not in page.text


def test_when_nothing_could_be_fitted():
    run = run_of([1, 2], {"grey": "gm11"})
    for html in (report_html(run), notebook_html(run)):
        assert "No model could make a forecast" in Page(html).text
        assert "needs at least 4 points" in Page(html).text
    assert "至少需要 4 个点" in report_html(run, "zh")


def test_a_forecast_is_never_shown_under_the_name_of_a_winner_that_failed():
    page = page_of([1, 2, 4, 8, 16, 32, -1], {"grey": "gm11", "flat": "naive"}, backtest={"origins": 3, "horizon": 1})
    assert page.rows["ranking"][1][:2] == ["1", "grey"]
    assert "so the forecast shown is by flat" in page.text
    assert "is forecast at -1.00" in page.text
    assert page.rows["failures"][1][1:3] == ["grey", "final forecast"]


def test_each_stage_contributes_what_the_paper_says():
    rows = page_of(CHINA, {"m": "gm_fourier_markov"}, **ONE_STEP).rows["models"]
    expected = [("gm11", "43,524", "–"), ("+ fourier", "42,548", "-976"), ("+ markov", "42,115", "-433")]
    assert [(row[0], *row[-2:]) for row in rows[1:4]] == expected


def test_errors_by_horizon_use_only_the_windows_that_all_models_share():
    x = [10, 12, 15, 19, 24, 30, 37]
    run = run_of(x, {"flat": "naive", "grey": "gm11"}, backtest={"origins": 3, "horizon": 2})
    # Three points are too few for GM(1,1), so the windows from 4 and 5 points remain.
    expected = [(smape(x[3 + step], x[3]) + smape(x[4 + step], x[4])) / 2 for step in (1, 2)]
    assert Horizons.of(run).errors.loc["flat"].tolist() == pytest.approx(expected)


def test_the_papers_methods_get_their_charts():
    page = Page(html_of(papers_run, "en"))
    kinds = {"forecast", "ranking", "backtest", "horizon", "states", "transitions", "elbow", "bands", "acf", "pacf"}
    assert kinds <= set(page.charts)
    assert re.search(r"x\(k\) - 0\.\d+ z\(k\) = ", page.text)
    assert "Grey-model checks (in-sample)" in page.text
    ids = [attributes["id"] for _, attributes in page.elements if "id" in attributes]
    assert len(ids) == len(set(ids))


def test_the_chinese_report_has_no_english_but_names_and_symbols():
    page = Page(re.sub(r"<code>.*?</code>|--\w+", "", html_of(papers_run, "zh")))
    config = repr(papers_run().experiment.to_config())
    names = {*re.findall(r"'use': '(\w+)'", config), *re.findall(r"'(\w+)': \{'(?:summary|bands)'", config)}
    symbols = {
        "greychain",
        "sMAPE",
        "exp",
        "max",
        "alpha",
        "beta",
        "sigma2",
        "seasonal_naive",
        "minmax",
        "initial",
        "scale",
        "none",
        "mean",
    }
    words = {word for word in re.findall(r"[A-Za-z]\w{2,}", page.text, re.ASCII) if not word.isupper()}
    assert words - names - symbols == set()


def test_a_strangers_details_show_whatever_their_shape():
    found = {
        "gain": 0.125,
        "<b>": "<i>word</i>",
        "few": [1.5, None, 3],
        "many": np.arange(100.0),
        "grid": [[11, 12], [21, 22]],
        "ragged": [[71], [72, 73]],
        "deep": {"inner": {"use": "part", "tries": [{"score": 4242}]}},
        # Keys that other stages' charts go by, in shapes that those charts cannot take.
        "edges": "sharp",
        "residuals": [5, 6],
        "bands": {"wide": "very"},
        "acf": [None],
        "loss": 9,
        "transition_matrices": [[]],
    }
    page = page_of(CHINA, {"m": Given(found=found)}, backtest={"origins": 0})
    for shown in ("gain 0.125", "<b> <i>word</i>", "1.5; –; 3", "72; 73", "score = 4242", "sharp", "wide = very"):
        assert shown in page.text
    assert ["2", "21", "22"] in page.rows["models"]
    assert page.charts == ["forecast", "values"]


def test_huge_details_are_cut_and_say_so():
    found = {"matrix": np.ones((200, 200)), "long": "x" * 10**6, **{f"key{place}": place for place in range(5000)}}
    html = report_html(run_of(CHINA, {"m": Given(found=found)}, backtest={"origins": 0}))
    assert len(html) < 100_000
    assert "200 rows by 200 columns" in html
    assert "Shortened" in html


def test_names_stay_text():
    for html in (html_of(awkward_run, "en"), notebook_html(awkward_run())):
        page = Page(html)
        assert "script" not in page.tags
        assert not [attributes for _, attributes in page.elements if attributes.get("src") == "x"]
        assert set(AWKWARD[:5]) <= set(page.words)
    page = Page(html_of(awkward_run, "en"))
    assert set(AWKWARD) <= set(page.words)
    assert page.charts.count("sketch") == len(AWKWARD) + 1
    assert set(AWKWARD[:5]) <= {words.partition(". ")[2] for words in page.chart_words}


def test_thousands_of_series_stay_small_and_it_says_what_is_left_out():
    values = {f"s{place}": row for place, row in enumerate(growth(3000).tolist())}
    values |= {f"short{place}": [1, 2, 3] for place in range(100)}
    html = report_html(run_of(values, {"grey": "gm11", "line": "drift"}, chunks=3))
    assert len(html) < 300_000
    for said in ("first 60 that have a forecast, of 3,100", "first 1,000 of 3,100 series", "20 of 100 failures"):
        assert said in html


def test_hundreds_of_models_stay_small_and_it_says_what_is_left_out():
    models = {f"m{place}": {"use": "gm11", "background": place / 200} for place in range(200)}
    html = report_html(run_of(CHINA, models, backtest={"origins": 1}, forecast={"levels": []}))
    assert len(html) < 150_000
    assert "first 30 of 200 models" in html
    assert "first 8 of 200 models" in html


def test_the_same_run_gives_the_same_page_however_it_was_chunked():
    values = {"a": [1, 2], "b": CHINA, "c": [3, 4]}
    one, other = (report_html(run_of(values, {"m": "gm11"}, chunks=chunks, **ONE_STEP)) for chunks in (1, 3))
    assert one == other


def test_failures_are_in_chinese_although_a_part_on_disk_keeps_only_the_english():
    run = run_of({"a": [1, 2], "b": [3, 4, 5]}, {"m": "gm11"})
    [chunk] = run.parts
    tables = {name: table_of(chunk, run.experiment, name) for name in TABLES}
    tables["failures"]["reason"] = [str(reason) for reason in run.failures.reason]
    part = SimpleNamespace(summary=chunk.summary, panel=chunk.panel, table=tables.get)
    assert "至少需要 4 个点，现有 3 个" in report_html(Run(run.experiment, [part]), "zh")


def test_the_notebook_view_styles_only_itself():
    html = notebook_html(papers_run())
    styles = re.sub(r"/\*.*?\*/|:is\(.*?\)", "", "".join(re.findall(r"<style>(.*?)</style>", html, re.DOTALL)))
    selectors = [one.strip() for rule in re.findall(r"([^{}]+)\{", styles) for one in rule.split(",")]
    assert selectors
    assert all(selector.startswith(".greychain") for selector in selectors)
    assert len(html) < 100_000


def test_an_unknown_language_is_refused():
    with pytest.raises(gc.ConfigError, match="'en' or 'zh'"):
        report_html(papers_run(), "fr")


def test_numbers_keep_their_size():
    values = (1234567.8, 0.00012345678, 100.0, 4.19e13, -2.5e-7, None)
    assert [number(value) for value in values] == ["1,234,568", "0.00012346", "100", "4.19×10¹³", "-2.5×10⁻⁷", "–"]
    assert [amount(-0.001, 40000), amount(37.05945, 34), percent(-1e-9, "+")] == ["0", "37.059", "+0.00%"]
