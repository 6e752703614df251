from collections.abc import Mapping
from typing import Any

import numpy as np

import greychain as gc
from greychain_plugins.models.composite.members import Members, OfMembers, backtest_errors

UNTESTED = gc.Text(
    "select took the first model that works, as none could be backtested inside the training data: give more data",
    zh="训练数据内无法回测任何模型，select 采用了第一个可用的模型：请提供更多数据",
)
CHOICE_FAILED = gc.Text("select chose '{name}', which failed: {reason}", zh="select 选中的 '{name}' 失败：{reason}")


class Select(OfMembers):
    """For each series, the chain with the least mean absolute error in a backtest inside the training window.

    A tie goes to the model listed first. A model that fails at an origin loses to any that does not. On short series
    the winner is largely luck, and `combine` usually forecasts better.
    """

    name = "select"
    detail_words = {
        "chain": "模型链",
        "chosen": "选中的模型",
        "failure": "失败原因",
        "mean_errors": "平均误差",
    }

    def in_words(self, details: Mapping[str, Any]) -> str:
        said = gc.Text(
            "Of {count} models, {name} had done best on the history.", zh="从{count}个模型中选用历史表现最好的{name}。"
        )
        return said.format(count=len(self.models), name=details.get("chosen"))

    def fit(self, history: gc.History) -> gc.Fit:
        members, names, rows = Members(self.models, history, self.name), list(self.models), np.arange(len(history))
        errors = backtest_errors(self.models, history, self.origins, self.horizon)
        mean_error = errors.sum(axis=2) / errors.shape[2]
        loss = np.where(members.working & np.isfinite(mean_error), mean_error, np.inf)
        least = loss.min(axis=1, keepdims=True)
        history.note(np.isinf(least), UNTESTED)
        choice = (members.working & (loss <= least + history.tolerance)).argmax(axis=1)

        def predict(horizon: int) -> gc.Array:
            forecast: gc.Array = members.predict(horizon)[rows, choice]
            for row in np.flatnonzero(np.isnan(forecast[:, 0])).tolist():
                name = names[choice[row]]
                history.take(row).reject(True, CHOICE_FAILED.format(name=name, reason=members.fits[name].failures[row]))
            return forecast

        def details(row: int) -> dict[str, Any]:
            name = names[choice[row]]
            scores = dict(zip(names, mean_error[row], strict=True))
            return {"chosen": name, "mean_errors": scores, "chain": members.fits[name].details_of(row)}

        def state_interval(horizon: int) -> tuple[gc.Array, gc.Array]:
            stateless = np.full((2, len(history), horizon), np.nan)
            ends = np.array([fit.state_interval(horizon) or stateless for fit in members.fits.values()])
            return ends[choice, 0, rows], ends[choice, 1, rows]

        has_states = any(stage.kind == "partitioner" for stage in self.stages())
        return gc.Fit(
            fitted=members.fitted[rows, choice],
            predict=predict,
            details=details,
            skip=history.shared(members.skips[rows, choice]),
            state_interval=state_interval if has_states else None,
            start=members.levels[rows, choice],
        )
