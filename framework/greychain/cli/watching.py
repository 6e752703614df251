"""Running an experiment for someone at a terminal: a progress bar, then a summary or one JSON object."""

from __future__ import annotations

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from greychain.basics.text import Text, in_language
from greychain.cli.console import print_json, records, warn
from greychain.cli.summary import show_files, show_summary
from greychain.engines import Progress, Resources
from greychain.jobs.execute import execute, require_forecasts
from greychain.jobs.request import Request
from greychain.output.saving import Destination

QUIET_SECONDS = 1.0

ADD_OUT = Text(
    "Add --out DIR for the full tables, a report and figures.", zh="加上 --out 文件夹，可保存完整的表格、报告和图。"
)
FORECASTING = Text("Forecasting", zh="正在预测")


def run_and_show(request: Request, resources: Resources, target: Destination | None, as_json: bool) -> None:
    gc.freeze()  # the imports are done, and the work may be long enough to need the collector
    gc.enable()
    with _progress_bar() as progress:
        result, _, files = execute(request, resources, target, progress)
    if as_json:
        tables = {name: records(getattr(result, name)) for name in ("ranking", *result.tables)}
        tables["failures"] = [row | {"reason": in_language(row["reason"])} for row in tables["failures"]]
        print_json({**tables, "details": result.details, "notes": result.notes})
    else:
        show_summary(result)
    require_forecasts(result)
    if target:
        show_files(target.folder, files)
    elif not as_json:
        warn(ADD_OUT)


@contextmanager
def _progress_bar() -> Iterator[Progress | None]:
    """Drawn on a terminal only, and only once a run has lasted."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    bar, started = progress.Progress(console=console.Console(stderr=True), transient=True), time.monotonic()
    task = bar.add_task(in_language(FORECASTING), total=1)
    with ExitStack() as drawing:

        def advance(share: float) -> None:
            bar.update(task, completed=share)
            if share < 1 and not bar.live.is_started and time.monotonic() - started > QUIET_SECONDS:
                drawing.enter_context(bar)

        yield advance
