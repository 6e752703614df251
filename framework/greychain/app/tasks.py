"""What a worker does for the page. The numbers all come from `execute`."""

from __future__ import annotations

import json
import os
import shutil
from pathlib import Path
from typing import Any

from greychain.app import project
from greychain.app.drafts import models
from greychain.app.guesses import guess_roles
from greychain.app.roles import give_roles, panel_of, unit_of, without_peak
from greychain.app.sheet import sheet
from greychain.app.view import view
from greychain.app.work import NAMES_FILE, Order, Work
from greychain.basics.errors import ConfigError
from greychain.basics.text import in_language
from greychain.config.load import load_experiment
from greychain.engines import Progress, Resources
from greychain.jobs.execute import Outcome, execute, require_forecasts
from greychain.jobs.request import Request
from greychain.output import saving

_latest: dict[str, Outcome] = {}
"""So that a download, or a look at another series, does not run the experiment again."""


def warm_up() -> None:
    models()


def read(order: Order, progress: Progress) -> dict[str, Any]:
    if order.roles == "guess":
        guess_roles(order.work)
    elif order.roles or order.others:
        give_roles(order.work, order.roles, order.others)
    return sheet(order.work, order.lang)


def run(order: Order, progress: Progress) -> dict[str, Any]:
    return view(_outcome(_settled(order.work), progress).run, order.series, order.lang)


def save(order: Order, folder: Path, progress: Progress) -> Path:
    work = _settled(order.work)
    found, provenance, _ = _outcome(work, progress)
    whole, results = order.report == "project", folder / project.RESULTS
    reports = ["html", "docx", "xlsx"] if whole else [order.report]
    saving.save(found, provenance, saving.Destination.of(results, "csv", order.lang, "none", reports=reports))
    target = folder / "download"
    if whole:
        project.pack(work, results, in_language(project.HOW_TO_RUN, order.lang), target)
    else:
        (results / f"report.{order.report}").rename(target)
    shutil.rmtree(results)
    return target


def _settled(work: Work) -> Work:
    """Only a plan knows that the peak is not one more series, and only the page knows the others' unit."""
    if work.job == "compare":
        return without_peak(work)
    if work.holder("peak") and (unit := unit_of(work)):
        work.data["unit"] = unit
    return work


def _outcome(work: Work, progress: Progress) -> Outcome:
    config = work.config()
    if (key := json.dumps(config)) not in _latest:
        experiment = load_experiment(config)
        for stage in experiment.stages():  # an installed plugin may take a file as an option
            if paths := [option for option, value in stage if isinstance(value, os.PathLike)]:
                raise ConfigError(NAMES_FILE.format(key=f"{stage.name}.{paths[0]}"))
        outcome = execute(Request(experiment, panel_of(experiment.data)), Resources(), None, progress)
        require_forecasts(outcome.run)
        _latest.clear()
        _latest[key] = outcome
    return _latest[key]
