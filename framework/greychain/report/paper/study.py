"""One series' holdout, as the numbers that a paper prints."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from greychain.evaluation.batches import batches_of
from greychain.evaluation.diebold_mariano import diebold_mariano
from greychain.evaluation.findings import Run
from greychain.panel.panel import Panel
from greychain.stages.batch import Array

MOST_PAIRED = 8  # models; beyond this only the first is set against the others
LONGEST_VECTOR = 24
UNNAMED = ("base", "chain", "correctors", "models", "components", "parameters", "transforms", "tuned")
NOT_PARAMETERS = ("points", "season", "convergence", "evaluations", "acf", "pacf")
BY_POINT = "residuals"


@dataclass(frozen=True)
class Study:
    run: Run
    series: str
    rows: pd.DataFrame
    """Its rows of the holdout table."""
    models: list[str]

    @cached_property
    def panel(self) -> Panel:
        return self.run.panel_of(self.series)

    @cached_property
    def points(self) -> pd.DataFrame:
        """period, part and actual."""
        return self.rows.drop_duplicates("period")[["period", "part", "actual"]].reset_index(drop=True)

    @cached_property
    def split(self) -> int:
        """How many points the models were fitted to."""
        return int((self.points["part"] == "fit").sum())

    def column(self, model: str, name: str) -> Array:
        return self.rows.loc[self.rows["model"] == model, name].to_numpy(dtype=float)

    def errors(self, model: str) -> Array:
        return self.column(model, "actual") - self.column(model, "value")

    @cached_property
    def accuracy(self) -> pd.DataFrame:
        counts = self.rows["ape"].notna() | (self.rows["actual"] == 0)
        rows = self.rows.assign(error=(self.rows["actual"] - self.rows["value"]).abs().where(counts))
        table = pd.DataFrame(index=pd.Index(self.models, name="model"))
        for part in ("fit", "test"):
            own = rows[rows["part"] == part]
            table[f"{part}_points"] = own["error"].groupby(own["model"]).count()
            table[f"{part}_mape"] = own["ape"].groupby(own["model"]).mean()
            table[f"{part}_mae"] = own["error"].groupby(own["model"]).mean()
            table[f"{part}_rmse"] = (own["error"] ** 2).groupby(own["model"]).mean() ** 0.5
        return table.reset_index()

    @cached_property
    def parameters(self) -> pd.DataFrame:
        experiment = self.run.experiment
        [batch] = batches_of(self.panel, experiment.data.gaps, experiment.forecast.horizon)[0]
        history = batch.history(self.split, batch.length - self.split)
        found = [
            (model, " / ".join(stages), name, value)
            for model in self.models
            for stages, name, value in _numbers(experiment.models[model].fit(history).details_of(0), (), "")
        ]
        return pd.DataFrame(found, columns=["model", "stage", "parameter", "value"], dtype=object)

    @cached_property
    def tests(self) -> pd.DataFrame:
        known = self.points["actual"].notna() & (self.points["part"] == "test")
        errors = {model: np.abs(self.errors(model)[known]) for model in self.models}
        pairs = combinations(self.models, 2)
        found = [
            (one, other, loss, int(known.sum()), *diebold_mariano(errors[one] ** power, errors[other] ** power))
            for one, other in pairs
            if len(self.models) <= MOST_PAIRED or one == self.models[0]
            for loss, power in (("squared", 2), ("absolute", 1))
        ]
        return pd.DataFrame(found, columns=["model", "against", "loss", "points", "statistic", "p_value"])


def _numbers(value: Any, stages: tuple[str, ...], name: str) -> Iterator[tuple[tuple[str, ...], str, float]]:
    """The numbers in a fit's details, each with the stages that hold it. Matrices and series are left out."""
    if isinstance(value, Mapping):
        if "use" in value or "base" in value:
            stages, name = (*stages, *filter(None, [value.get("use", name)])), ""
        for key, item in value.items():
            per_point = isinstance(item, list) and BY_POINT in value and len(item) == np.size(value[BY_POINT])
            if key not in NOT_PARAMETERS and not per_point:
                yield from _numbers(item, stages, name if key in UNNAMED else f"{name}.{key}".lstrip("."))
    elif isinstance(value, list) and len(value) <= LONGEST_VECTOR:
        for place, item in enumerate(value, start=1):
            if not isinstance(item, list):
                yield from _numbers(item, stages, name and f"{name}[{place}]")
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield stages, name, value
