import numpy as np
from pydantic import Field

import greychain as gc

STEADINESS_YEARS = 10


class Damp(gc.Corrector):
    """Flattens the forecast's trend, the more the further ahead.

    With f(n) the level that the forecast sets out from and m the season length, each step is shrunk:

        forecast(n + h) = f(n) + s * sum over j = 1..h of factor^(j / m) (f(n + j) - f(n + j - 1))

    (Gardner and McKenzie, 1985). s is 1, or with `by_steadiness` the net change over the last ten years divided by
    the sum of the year-on-year changes' sizes: 1 for a series that always moved one way, and near 0 for one that
    wandered. It flattens a seasonal pattern too, so remove that first with the `seasonal` transform.
    """

    name = "damp"

    factor: float = Field(
        0.9,
        ge=0,
        le=1,
        description="The share of the trend that is left after each year, or season cycle: 1 keeps it, 0 removes it.",
    )
    by_steadiness: bool = Field(False, description="Also shrink the trend of a series that has not moved steadily.")

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        history = baseline.history
        s = steadiness(history) if self.by_steadiness else np.ones((len(history), 1))

        def predict(horizon: int) -> gc.Array:
            steps = np.diff(baseline.predict(horizon), axis=1, prepend=baseline.level)
            kept = s * self.factor ** (np.arange(1, horizon + 1) / history.season)
            return np.cumsum((kept - 1) * steps, axis=1)

        details = {"factor": self.factor, **({"steadiness": s[:, 0]} if self.by_steadiness else {})}
        return gc.Fit(np.zeros(history.values.shape), predict, details)


def steadiness(history: gc.History) -> gc.Array:
    x = history.values[:, -STEADINESS_YEARS * history.season :]
    lag = history.season if history.length > history.season else 1
    changes = x[:, lag:] - x[:, :-lag]
    net, travelled = np.abs(changes.sum(axis=1, keepdims=True)), np.abs(changes).sum(axis=1, keepdims=True)
    share: gc.Array = np.divide(net, travelled, out=np.zeros(net.shape), where=travelled > history.tolerance)
    return share
