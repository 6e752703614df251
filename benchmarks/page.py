"""How soon the page follows an edit: from the keystroke to the painted chart and table, in Chromium.

Usage: python benchmarks/page.py
"""

import multiprocessing
import shutil
import statistics
import threading

import psutil
from playwright.sync_api import sync_playwright

from greychain.app.server import opened

EDITS = 15
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# The example, the button that leaves one series, the job, the box to edit, and its values.
CASES = {
    "one annual series, a scenario's growth": ("province", "#alone-0", "plan", "#growth-0-0", range(1, EDITS + 1)),
    "one annual series, the horizon": ("province", "#alone-0", "plan", "#horizon", range(6, EDITS + 6)),
    "one monthly series, a percentile": ("monthly", None, "plan", "#percentile-1", range(60, EDITS + 60)),
    "one monthly series, the horizon": ("monthly", None, "months", "#horizon", range(16, EDITS + 16)),
    "four cities and their total, growth": ("province", None, "plan", "#growth-0-0", range(1, EDITS + 1)),
}
TIME_AN_EDIT = """(box, value) => new Promise((done) => {
  const start = performance.now();
  const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
  new MutationObserver(painted).observe(document.getElementById("results"), { childList: true });
  box.value = value;
  box.dispatchEvent(new Event("input"));
})"""


def processor_seconds():
    """Of the server and its workers. Unlike the clock, other programs hardly change it."""
    processes = [psutil.Process(), *(psutil.Process(worker.pid) for worker in multiprocessing.active_children())]
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def seconds_to_follow(page, example, alone, job, box, values):
    page.click(f"#example-{example}")
    if alone:
        page.click(alone)
        page.wait_for_selector(alone, state="detached")
    page.click(f"#job-{job}")
    page.wait_for_selector("#answer")
    before = processor_seconds()
    seconds = [page.locator(box).evaluate(TIME_AN_EDIT, value) / 1000 for value in values]
    assert not page.locator(".message.error").count()
    return statistics.median(seconds), max(seconds), (processor_seconds() - before) / EDITS


def main():
    with opened() as server, sync_playwright() as playwright:
        threading.Thread(target=server.run, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        print(f"{'seconds':40}{'median':>10}{'slowest':>10}{'processor':>10}")
        for name, case in CASES.items():
            page = browser.new_page()
            page.goto(server.address)
            print(f"{name:40}" + "".join(f"{seconds:10.2f}" for seconds in seconds_to_follow(page, *case)))
        server.stop()


if __name__ == "__main__":
    main()
