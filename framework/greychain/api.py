"""The functions that run whole experiments."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from greychain.config.experiment import Experiment
from greychain.config.load import load_experiment
from greychain.data.read import read_panel
from greychain.evaluation.chunk import evaluate
from greychain.result import Result


def run(config: str | os.PathLike[str] | Mapping[str, Any], *, allow_local_plugins: bool = False) -> Result:
    experiment = load_experiment(config, allow_local_plugins=allow_local_plugins)
    panel = read_panel(experiment.data)
    return Result(experiment, [evaluate(experiment, panel)], panel.notes)
