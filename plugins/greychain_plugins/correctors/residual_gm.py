from typing import Any

import numpy as np

import greychain as gc
from greychain_plugins.numerics.residuals import Source, residuals_of
from greychain_plugins.numerics.transitions import TIE, ahead, one_step, transition_matrices

IN_WORDS = gc.Text(
    "The size and the direction of the past errors are forecast in their turn, and added to the forecast.",
    zh="采用残差修正：分别预测历史误差的大小和正负，并叠加到预测值上。",
)


class ResidualGM(gc.Corrector):
    """A grey model of the residuals' sizes, with their signs from a two-state Markov chain.

    GM(1,1) is fitted to |e(k)|, and each step takes the likelier sign, or the latest one if both are equally likely
    (the comparator in Li et al., 2016). Fitted values get the sign that was likelier one step before, not the true one.
    """

    name = "residual_gm"
    detail_words = {
        "next_sign": "下一期符号",
        "signs": "残差符号",
        "sizes": "残差绝对值模型",
        "transition_matrix": "转移矩阵",
    }

    model: gc.Chain = gc.default("gm11", "The model of the sizes.")
    residuals: Source = "previous"

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is ResidualGM else self.summary()

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        baseline.history.require(baseline.skip + 4, self.name)
        e = residuals_of(baseline, self.residuals)
        sizes = self.model.apply(e.with_part(np.where(np.abs(e.values) > e.tolerance, np.abs(e.values), 0.0)))
        signs = np.where(e.values < -e.tolerance, -1.0, 1.0)
        states, one_lag = np.stack([signs < 0, signs > 0], axis=2).astype(float), np.ones((len(e), 1))
        R = transition_matrices(states, 1)

        def signs_ahead(horizon: int) -> gc.Array:
            return _likelier(ahead(states, R, one_lag, horizon), signs[:, -1:])

        def details(row: int) -> dict[str, Any]:
            return {
                "sizes": sizes.details_of(row),
                "signs": signs[row],
                "transition_matrix": R[row, 0],
                "next_sign": _likelier(R[row, 0, int(signs[row, -1] > 0)], signs[row, -1]),
            }

        before = np.pad(signs[:, :-1], ((0, 0), (1, 0)))
        fitted = _likelier(one_step(states, R, one_lag), before) * np.fmax(sizes.fitted, 0)
        return gc.Fit(fitted, lambda horizon: signs_ahead(horizon) * np.maximum(sizes.predict(horizon), 0), details)


def _likelier(p: gc.Array, latest: gc.Array) -> gc.Array:
    lead = p[..., 1] - p[..., 0]
    return np.where(np.abs(lead) > TIE, np.sign(lead), latest)
