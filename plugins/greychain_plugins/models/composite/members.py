"""What `combine` and `select` share: named chains that may fail one by one, and their inner backtest."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

import greychain as gc

LEAST_TRAINING = 4

NOT_NAMES = gc.Text(
    "list different models by name, or give a mapping from a name of your choice to each chain",
    zh="请列出互不相同的模型名称，或给出从自定义名称到模型链的映射",
)
LEFT_OUT = gc.Text("{stage} left out {names}: {reason}", zh="{stage} 未采用 {names}：{reason}")
ALL_FAILED = gc.Text(
    "every model in {stage} failed, {names} because: {reason}", zh="{stage} 中的模型全部失败，{names} 的原因：{reason}"
)


def _named(given: Any) -> Any:
    if not isinstance(given, list | tuple):
        return given
    if not all(isinstance(name, str) for name in given) or len(set(given)) < len(given):
        raise ValueError(NOT_NAMES)
    return {name: name for name in given}


Chains = Annotated[
    dict[str, gc.Chain],
    Field(min_length=1),
    BeforeValidator(_named, json_schema_input_type=dict[str, gc.Chain] | list[str]),
]


class OfMembers(gc.Model):
    """The options of a model that is made of other chains."""

    uneven = True

    models: Chains = gc.default(
        ["gm11", "drift"], "A list of model names, or a mapping from a name of your choice to each chain."
    )
    origins: int = Field(3, ge=1, description="How many origins the inner backtest uses, if the data allows.")
    horizon: int = Field(1, ge=1, description="How many steps the inner backtest forecasts from each origin.")


class Members:
    """Chains fitted to one history. Stacked results are (series, members, time), with NaN where a member failed."""

    def __init__(self, chains: Mapping[str, gc.Chain], history: gc.History, stage: str) -> None:
        self._history, self._stage = history, stage
        self.fits = {name: chain.fit(history) for name, chain in chains.items()}
        self.fitted = np.stack([fit.fitted for fit in self.fits.values()], axis=1)
        self.levels = np.stack([fit.level for fit in self.fits.values()], axis=1)
        self.skips = np.stack([fit.skip for fit in self.fits.values()], axis=1)
        self.working = ~np.stack([self._marks(fit.failures) for fit in self.fits.values()], axis=1)
        self._report(self.working)
        for fit in self.fits.values():
            for text, rows in fit.notes.items():
                history.note(self._marks(rows), text)

    def predict(self, horizon: int) -> gc.Array:
        forecasts = np.stack([fit.predict(horizon) for fit in self.fits.values()], axis=1)
        self._report(np.isfinite(forecasts[..., 0]))
        return forecasts

    def details_of(self, row: int) -> dict[str, Any]:
        return {
            name: fit.details_of(row) if self.working[row, index] else {"failure": fit.failures.get(row)}
            for index, (name, fit) in enumerate(self.fits.items())
        }

    def _report(self, working: NDArray[np.bool_]) -> None:
        """One message a reason, naming every member that failed for it."""
        if working.all():
            return
        names_by_case: dict[tuple[int, str], list[str]] = {}
        for name, fit in self.fits.items():
            for case in fit.failures.items():
                names_by_case.setdefault(case, []).append(f"'{name}'")
        rows_by_words: dict[tuple[str, str], list[int]] = {}
        for (row, reason), names in names_by_case.items():
            rows_by_words.setdefault((", ".join(names), reason), []).append(row)
        for (listed, reason), rows in rows_by_words.items():
            marks, words = self._marks(rows), {"stage": self._stage, "names": listed, "reason": reason}
            self._history.reject(marks & ~working.any(axis=1), ALL_FAILED.format(**words))
            self._history.note(marks, LEFT_OUT.format(**words))

    def _marks(self, rows: Any) -> NDArray[np.bool_]:
        marks = np.zeros(len(self._history), dtype=bool)
        marks[list(rows)] = True
        return marks


def backtest_errors(chains: Mapping[str, gc.Chain], history: gc.History, origins: int, horizon: int) -> gc.Array:
    """Absolute errors (series, members, points) from the newest origins that leave enough to train on.

    There are no points if the history is too short. A member that failed at an origin has NaN there.
    """
    n = history.length
    least = max(LEAST_TRAINING, history.season + 2)
    horizon = min(horizon, max(n - least, 1))
    errors = [np.empty((len(history), len(chains), 0))]
    for cutoff in range(max(least, n - horizon - origins + 1), n - horizon + 1):
        forecasts = np.stack([chain.fit(history.first(cutoff)).predict(horizon) for chain in chains.values()], axis=1)
        errors.append(np.abs(forecasts - history.values[:, None, cutoff : cutoff + horizon]))
    return np.concatenate(errors, axis=2)
