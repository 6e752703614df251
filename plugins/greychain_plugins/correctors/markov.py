from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.residuals import Source, residuals_of
from greychain_plugins.numerics.transitions import TIE, ahead, expectation, one_step, transition_matrices

FEWER_LAGS = gc.Text(
    "markov has too few residuals for {lags} lags, and uses as many as it can count",
    zh="残差太少，markov 无法使用 {lags} 阶，已改用可统计的最大阶数",
)
IN_WORDS = gc.Text(
    "Past errors are sorted into a few states, and the forecast is adjusted by the states likely to come next.",
    zh="采用马尔可夫链修正：将历史误差划分为若干状态，按今后可能出现的状态调整预测值。",
)


class Markov(gc.Corrector):
    """A weighted Markov chain over the residuals' states.

    R(m) is counted from the pairs of residuals m steps apart. The next state's probabilities are

        p(t) = sum over m = 1..lags of w(m) p(t - m) R(m),

    where p is a residual's observed state, or further ahead its predicted distribution. The correction is the expected
    centre, or the likeliest state's; that state's interval is reported too (Li et al., 2016; Chen et al., 2022).

    A state that was never left goes on by the states' overall frequencies, and an empty state is never forecast. Of
    equally likely states, the one whose centre is nearest zero is taken, and then the lower.
    """

    name = "markov"
    detail_words = {
        "centres": "状态中心",
        "correction": "修正量",
        "edges": "状态边界",
        "equal": "等权",
        "lag_weights": "各阶权重",
        "likeliest_state": "最可能的状态",
        "memberships": "隶属度",
        "mode": "方式",
        "partitioner": "状态划分",
        "probabilities": "下期状态概率",
        "states": "状态",
        "transition_matrices": "转移矩阵",
        "weighting": "加权方式",
    }

    partitioner: gc.Partitioner = gc.default("mean_sigma", "How the residuals are sorted into states.")
    weighting: gc.Weighting = gc.default("equal", "How much each lag counts.")
    lags: int = Field(3, ge=1, le=100, description="How many earlier residuals have a say.")
    decision: Literal["expectation", "mode"] = Field(
        "expectation", description="Correct by the expected centre, or by the likeliest state's."
    )
    residuals: Source = "previous"
    in_sample: bool = Field(
        True, description="Correct the fitted values too, one step ahead, so that a later stage does not do it again."
    )

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is Markov else self.summary()

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        baseline.history.require(baseline.skip + 2, self.name)
        e = residuals_of(baseline, self.residuals)
        lags = min(self.lags, e.length - 1)
        if lags < self.lags:
            baseline.note(True, FEWER_LAGS.format(lags=self.lags))
        states = self.partitioner.partition(e)
        weights = self.weighting.weigh(baseline.derive(gc.Lags, count=lags, residuals=e, fitted=self._fitted(baseline)))
        memberships, tolerance = states.memberships, e.tolerance
        R = transition_matrices(memberships, lags)

        def corrections(p: gc.Array) -> gc.Array:
            if self.decision == "mode":
                return np.take_along_axis(states.centres, _likeliest(p, states.centres, tolerance), axis=1)
            return expectation(p, states.centres)

        def state_interval(horizon: int) -> tuple[gc.Array, gc.Array]:
            state = _likeliest(ahead(memberships, R, weights, horizon), states.centres, tolerance)
            return np.take_along_axis(states.edges, state, 1), np.take_along_axis(states.edges, state + 1, 1)

        def details(row: int) -> dict[str, Any]:
            own, K = slice(row, row + 1), states.centres.shape[1] if states.count is None else states.count[row]
            p = ahead(memberships[own], R[own], weights[own], 1)
            state = _likeliest(p, states.centres[own], tolerance[own]).item()
            is_fuzzy = (memberships[row].max(axis=1) < 1).any()
            return {
                "partitioner": {"use": self.partitioner.name, **states.details_of(row)},
                "weighting": self.weighting.name,
                "residuals": e.values[row],
                "edges": states.edges[row, : K + 1],
                "centres": states.centres[row, :K],
                "states": memberships[row].argmax(axis=1) + 1,
                **({"memberships": memberships[row, :, :K]} if is_fuzzy else {}),
                "transition_matrices": R[row, :, :K, :K],
                "lag_weights": weights[row],
                "probabilities": p[0, 0, :K],
                "likeliest_state": state + 1,
                "correction": states.centres[row, state] if self.decision == "mode" else p[0, 0] @ states.centres[row],
            }

        fitted = np.zeros(e.values.shape)
        if self.in_sample:
            p = one_step(memberships, R, weights)
            fitted = np.where(p.sum(axis=2) > 0.5, corrections(p), 0.0)
        return gc.Fit(
            fitted,
            lambda horizon: corrections(ahead(memberships, R, weights, horizon)),
            details,
            state_interval=state_interval,
        )

    def _fitted(self, baseline: gc.Baseline) -> gc.History:
        fitted = baseline.base_fitted if self.residuals == "base" else baseline.fitted
        unfitted = np.isnan(fitted[~baseline.rejected, : baseline.skip]).any(axis=0)
        start = baseline.skip if unfitted.any() else 0
        return baseline.history.last(fitted.shape[1] - start).with_part(fitted[:, start:])


def _likeliest(p: gc.Array, centres: gc.Array, tolerance: gc.Array) -> NDArray[np.intp]:
    """The state at each time: (series, time). A loop over the few states is quicker than reducing a short axis."""
    best, chance, size = np.zeros(p.shape[:2], dtype=np.intp), p[..., 0], np.abs(centres[:, :1])
    for state in range(1, p.shape[2]):
        lead, own_size = p[..., state] - chance, np.abs(centres[:, state, None])
        better = (lead > TIE) | ((lead > -TIE) & (own_size < size - tolerance))
        best[better] = state
        chance, size = np.where(better, p[..., state], chance), np.where(better, own_size, size)
    return best
