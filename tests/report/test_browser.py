"""The report in headless Chromium."""

import os
import shutil

import pytest

from report.report_runs import AWKWARD, awkward_run, html_of, papers_run

pytestmark = pytest.mark.browser

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")

# For each chart on show: its smallest lettering in pixels, and any label that its frame cuts off.
MEASURE_CHARTS = """() => [...document.querySelectorAll("svg")].filter(svg => svg.checkVisibility()).map(svg => {
  const frame = svg.getBoundingClientRect(), labels = [...svg.querySelectorAll("text")];
  const scale = frame.width / svg.viewBox.baseVal.width;
  const cut = label => {
    const box = label.getBoundingClientRect();
    return box.left < frame.left - 1 || box.right > frame.right + 1;
  };
  return {
    smallest: Math.min(...labels.map(label => parseFloat(getComputedStyle(label).fontSize) * scale)),
    cut: labels.filter(cut).map(label => label.textContent),
  };
})"""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no Chromium on PATH: looked for {', '.join(BROWSERS)}")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.mark.parametrize("width", [360, 1280])
@pytest.mark.parametrize(("make_run", "lang"), [(papers_run, "en"), (papers_run, "zh"), (awkward_run, "en")])
def test_the_report_is_offline_inert_and_fits_the_screen(browser, tmp_path, make_run, lang, width):
    file = tmp_path / "report.html"
    file.write_text(html_of(make_run, lang), encoding="utf-8")
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    requests, events = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: events.append(message.text))  # whatever the page's policy had to block
    page.goto(file.as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")

    assert requests == [file.as_uri()]
    assert events == []
    assert page.locator("script").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("h1").bounding_box()["y"] < 200
    charts = page.evaluate(MEASURE_CHARTS)
    assert len(charts) == page.locator("figure").count() > 5
    assert min(chart["smallest"] for chart in charts) >= 8
    assert [label for chart in charts for label in chart["cut"]] == []
    if make_run is awkward_run:
        assert all(name in page.inner_text("main") for name in AWKWARD)
    page.close()
