"""Each job from end to end in Chromium, down to the numbers in the downloads."""

import os
import re
import shutil
import zipfile
from pathlib import Path

import docx
import openpyxl
import pandas as pd
import pytest

import greychain as gc
from support import CHINA, growing

pytestmark = pytest.mark.browser

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
MARKUP = "<img src=x onerror=alert(1)>"
SEASON = [110, 90, 95, 92, 98, 105, 130, 135, 104, 96, 97, 108]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no Chromium on PATH: looked for {', '.join(BROWSERS)}")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def tab(browser, server):
    """Opens tabs at laptop width. None may call another address, raise, show a dialog or scroll sideways."""
    contexts, faults = {}, []

    def opened(locale="en-GB"):
        if locale not in contexts:
            contexts[locale] = browser.new_context(locale=locale, viewport={"width": 1280, "height": 720})
        page = contexts[locale].new_page()
        page.set_default_timeout(90_000)
        page.on("request", lambda request: request.url.startswith(server.address) or faults.append(request.url))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(server.address)
        return page

    yield opened
    for context in contexts.values():
        assert all(page.evaluate("document.documentElement.scrollWidth") <= 1280 for page in context.pages)
        context.close()
    assert faults == []


def table(folder, name, columns):
    pd.DataFrame(columns).to_csv(folder / name, index=False)
    return folder / name


def drop(page, *files):
    carried = page.evaluate_handle(
        """files => {
          const transfer = new DataTransfer();
          for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
          return transfer;
        }""",
        [(file.name, list(file.read_bytes())) for file in files],
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": carried})


def settled(page):
    page.wait_for_selector('#results[aria-busy="false"] #plot svg')
    return page.inner_text("#results")


def by_method(page, name):
    page.click("#more summary")
    page.select_option("#method", name)


def downloaded(page, report, folder):
    with page.expect_download() as download:
        page.click(f"#save-{report}")
    download.value.save_as(file := folder / download.value.suggested_filename)
    return file


def word_rows(file):
    return [[cell.text for cell in row.cells] for one in docx.Document(file).tables for row in one.rows]


def numbers_in(cells):
    return [float(cell.replace(",", "")) for cell in cells if re.fullmatch(r"[\d,]+(\.\d+)?", cell)]


def workbook_numbers(file):
    cells = (cell for sheet in openpyxl.load_workbook(file) for row in sheet.values for cell in row)
    return {round(cell, 6) for cell in cells if isinstance(cell, int | float)}


def test_a_chinese_planner_gets_a_word_plan_with_three_scenarios_in_three_clicks(tab, tmp_path):
    years, (east, west) = range(2015, 2025), growing(2, 10).round(1)
    columns = {"年份": years, "东城": east, "西城": west, "全市": east + west, "GDP": (east + west) ** 1.5}
    page = tab("zh-CN")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="选择文件").click()
    chooser.value.set_files(table(tmp_path, "用电量.csv", columns))
    page.get_by_role("button", name="中长期规划").click()
    assert "2029" in settled(page)
    report = downloaded(page, "docx", tmp_path)

    assert report.name == "用电量-规划.docx"
    rates = [float(page.input_value(f"#growth-{row}-0")) for row in range(3)]
    scenarios = {
        name: {"growth": {"GDP": rate}} for name, rate in zip(("中方案", "高方案", "低方案"), rates, strict=True)
    }
    plan = {"scenarios": scenarios, "hierarchy": {"total": "全市"}}
    years = gc.forecast(tmp_path / "用电量.csv", drivers="GDP", horizon=5, plan=plan).years.query("series == '全市'")
    for name, expected in years.groupby("scenario")["total"]:
        rows = [numbers_in(row)[1:] for row in word_rows(report) if row[0] == name]
        assert pytest.approx(expected.tolist(), abs=0.051) in rows
    low, middle, high = (years.query("scenario == @name")["total"].iloc[-1] for name in ("低方案", "中方案", "高方案"))
    assert low < middle < high


def test_a_project_repeats_on_the_command_line_is_restored_and_tracks_newer_data(tab, tmp_path):
    page = tab()
    drop(page, table(tmp_path, "use.csv", {"year": range(2015, 2025), MARKUP: range(100, 200, 10)}))
    page.click("#job-plan")
    by_method(page, "drift")
    page.fill("#horizon", "3")
    page.click("#add-load")
    page.fill("#amount-0", "2026: 5, 2027: 25")
    page.fill("#load-start-0", "2026")
    assert MARKUP in settled(page) and not page.locator("main img").count()
    page.hover("#plot", position={"x": page.locator("#plot").bounding_box()["width"] - 5, "y": 100})
    assert page.inner_text(".tip").split()[:3] == ["2027", "Middle", "245.0"]

    project = downloaded(page, "project", tmp_path)
    zipfile.ZipFile(project).extractall(tmp_path / "p")
    saved = pd.read_csv(tmp_path / "p/results/forecast.csv")
    assert saved.query("scenario == 'Middle'")["forecast"].tolist() == pytest.approx([200, 210 + 5, 220 + 25])
    assert gc.run(tmp_path / "p/experiment.yaml").forecast["forecast"].tolist() == pytest.approx(
        saved["forecast"].tolist()
    )

    before, later = settled(page), tab()
    drop(later, project)
    assert settled(later) == before
    assert (later.input_value("#horizon"), later.input_value("#amount-0")) == ("3", "2026: 5, 2027: 25")
    drop(later, table(tmp_path, "newer.csv", {"year": range(2015, 2026), MARKUP: [*range(100, 200, 10), 250]}))
    later.wait_for_selector(".key.previous")
    zipfile.ZipFile(downloaded(later, "project", tmp_path)).extractall(tmp_path / "q")
    record = gc.run(tmp_path / "q/experiment.yaml").tracking.iloc[0]
    assert (record["period"], record["previous"], record["actual"]) == ("2025", pytest.approx(200), 250)
    assert ["2025", "200.0", "250.0"] in [row.split()[:3] for row in later.locator(".tables tr").all_inner_texts()]

    page.reload()
    assert settled(page) == before


def test_this_years_estimate_and_next_years_months_from_pasted_cells(tab, tmp_path):
    months = pd.period_range("2021-01", "2024-09", freq="M")
    values = [SEASON[month.month - 1] + 10 * (month.year - 2021) for month in months]
    page = tab()
    page.fill(
        "#cells", "Month\tUse\n" + "".join(f"{month}\t{value}\n" for month, value in zip(months, values, strict=True))
    )
    page.click("#use-cells")
    page.click("#job-estimate")
    by_method(page, "seasonal_naive")
    estimate = sum(SEASON) + 9 * 30 + 3 * 20
    assert f"{estimate:,}" in settled(page)
    assert f"{estimate:,}" in downloaded(page, "html", tmp_path).read_text("utf-8")

    page.click("#step-check")
    page.click("#job-months")
    by_method(page, "seasonal_naive")
    assert "2025" in settled(page)
    assert {estimate, *values[-12:]} <= workbook_numbers(downloaded(page, "xlsx", tmp_path))


def test_models_are_compared_by_keyboard_alone(tab, tmp_path):
    def press(control, key):
        for _ in range(120):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == control:
                return page.keyboard.press(key)
        pytest.fail(f"Tab does not reach {control}")

    page = tab()
    page.wait_for_selector("#cells")
    press("cells", "Home")
    page.keyboard.insert_text("year,use\n" + "".join(f"{2000 + t},{use}\n" for t, use in enumerate([*CHINA, 41934])))
    press("use-cells", "Enter")
    page.wait_for_selector("#job-compare")
    press("job-compare", "Enter")
    for control in ("backtest-origins", "backtest-horizon"):
        press(control, "1")
    for ticked in page.locator(".ticks :checked").evaluate_all("boxes => boxes.map(box => box.id)"):
        if ticked != "model-gm_fourier_markov":
            press(ticked, "Space")
    press("model-gm11", "Space")
    settled(page)
    press("plot", "Home")
    assert page.inner_text(".tip").split() == ["2000", "Actual", "13,472"]
    with page.expect_download() as download:
        press("save-docx", "Enter")
    # Li, Chen, Leng and Chen forecast 42114.66 for 2010, which is 0.43% high, and plain GM(1,1) is 3.79% high.
    first, second = [row for row in word_rows(Path(download.value.path())) if row[0] in ("1", "2")][:2]
    assert (first[1], second[1]) == ("gm_fourier_markov", "gm11")
    assert "0.43" in " ".join(first) and "3.79" in " ".join(second)


def test_questions_are_answered_by_button_and_bad_input_loses_nothing(tab, tmp_path):
    page = tab()
    page.fill("#cells", "year,use\n2019,1\n2020,2\n2021,3\n2021,5\n2022,6\n2023,7\n")
    page.click("#use-cells")
    page.wait_for_selector(".question")
    assert "2021,5" in page.input_value("#cells")
    page.locator(".question .message button").first.click()
    page.click("#job-plan")
    settled(page)
    page.fill("#percentile-1", "9O")
    assert "“9O” is not a number" in settled(page)
    page.fill("#percentile-1", "120")
    assert settled(page).startswith("High: ")
    page.fill("#percentile-1", "90")

    (bad := tmp_path / "scan.pdf").write_bytes(b"%PDF-1.7")
    drop(page, bad)
    assert "scan.pdf" in page.inner_text(".question .error")
    page.click("#step-adjust")
    assert "2028" in settled(page) and page.input_value("#percentile-1") == "90"


def test_a_long_run_shows_progress_and_can_be_cancelled(tab, tmp_path):
    page = tab()
    drop(
        page,
        table(
            tmp_path,
            "many.csv",
            {"year": range(1960, 2020), **dict(zip("abcdef", growing(6, 60).round(), strict=True))},
        ),
    )
    page.click("#job-compare")
    page.fill("#backtest-origins", "40")
    page.check("#model-arima")
    page.wait_for_selector("#busy progress")
    while not page.locator("#again").count():  # an earlier edit's run may be the one on show
        page.evaluate("document.getElementById('cancel').click()")
        page.wait_for_timeout(200)
    assert page.is_hidden("#busy") and page.is_checked("#model-arima")
