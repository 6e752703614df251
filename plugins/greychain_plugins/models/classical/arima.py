from itertools import product
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.quiet import quietly

Order = Annotated[int, Field(ge=0, le=24)]

KPSS_5_PER_CENT = 0.463

NOT_ESTIMATED = gc.Text("arima could not be estimated: try a lower `order`", zh="arima 无法估计：请尝试更低的 `order`")
NOT_CONVERGED = gc.Text(
    "arima's optimiser did not converge, so its estimates are rough: try a lower `order`",
    zh="arima 的优化未收敛，参数估计不够精确：请尝试更低的 `order`",
)
IN_WORDS = gc.Text(
    "An ARIMA model learns how each value follows from the ones before it, and carries that forward.",
    zh="采用 ARIMA 时间序列模型：根据各期数值与此前各期的相关关系进行外推。",
)


class Arima(gc.Model):
    """ARIMA(p, d, q) by exact maximum likelihood, from statsmodels.

    The series is differenced until the KPSS test at 5% no longer rejects stationarity; p and q then have the least AIC
    or BIC (Ye, 2014). The differences are standardised first, since the optimiser's answer otherwise depends on the
    unit. It has no seasonal terms, and fits one series at a time.
    """

    name = "arima"
    detail_words = {"aic": "AIC", "bic": "BIC", "drift": "漂移项", "mean": "均值", "none": "无", "order": "阶数"}

    order: tuple[Order, Annotated[int, Field(ge=0, le=3)], Order] | None = Field(
        None, description="[p, d, q]. By default they are chosen."
    )
    drift: bool | None = Field(
        None, description="Whether the differences have a mean, and so the series a trend. By default, if d is 1."
    )
    criterion: Literal["aic", "bic"] = Field("aic", description="What p and q minimise.")
    max_p: Order = Field(2, description="The largest p to try.")
    max_q: Order = Field(2, description="The largest q to try.")
    max_d: int = Field(2, ge=0, le=3, description="The most differences to take.")

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is Arima else self.summary()

    @gc.per_series
    def fit(self, history: gc.History) -> gc.Fit:
        history.require(sum(self.order) + 3 if self.order else 5, self.name)
        x, tolerance = history.values, history.tolerance.item()
        d = self.order[1] if self.order else _differences(x, self.max_d, tolerance)
        w = np.diff(x, n=d)
        has_mean = d == 0 or (d == 1 if self.drift is None else self.drift)
        mean = w.mean() if has_mean else 0.0
        unit = np.sqrt(np.mean((w - mean) ** 2))

        def integrated(steps: gc.Array) -> gc.Array:
            for order in range(d - 1, -1, -1):
                steps = np.diff(x, n=order)[-1] + np.cumsum(steps)
            return steps

        found: dict[str, Any] = {"order": self.order or (0, d, 0), "drift": has_mean and d > 0}
        if unit <= tolerance:  # nothing is left to model, and the likelihood has no maximum
            fitted = np.concatenate([np.full(d, np.nan), x[d:]])
            found["parameters"] = {"mean": mean}
            return gc.Fit(fitted, lambda horizon: integrated(np.full(horizon, mean)), found, d, start=x[-1:])

        standard = np.round((w - mean) / unit, 9)  # the same digits in any unit
        best = self._best(standard, has_mean)
        history.note(not best.mle_retvals["converged"], NOT_CONVERGED)

        def details(_: int) -> dict[str, Any]:
            from statsmodels.tsa.stattools import acf, pacf

            parameters = dict(zip(best.param_names, best.params, strict=True))
            parameters["sigma2"] *= unit**2
            lags, to_own_unit = min(24, len(w) // 2), 2 * len(w) * np.log(unit)
            with quietly():  # pacf swaps the warning filters, so it too must take its turn
                lagged = {"acf": acf(w, nlags=lags), "pacf": pacf(w, lags, "ywm")} if np.ptp(w) > tolerance else {}
            return {
                **found,
                "order": (best.model.order[0], d, best.model.order[2]),
                "parameters": {"mean": mean + unit * parameters.pop("const", 0.0), **parameters},
                "aic": best.aic + to_own_unit,
                "bic": best.bic + to_own_unit,
                **{name: values[1:] for name, values in lagged.items()},
            }

        fitted = np.concatenate([np.full(d, np.nan), x[d:] - unit * best.resid])
        return gc.Fit(
            fitted, lambda horizon: integrated(mean + unit * best.forecast(horizon)), details, d, start=x[-1:]
        )

    def _best(self, w: gc.Array, has_mean: bool) -> Any:
        from statsmodels.tsa.arima.model import ARIMA

        # Each parameter needs about three points, or the criterion rewards fitting the noise.
        tried = [pq for pq in product(range(self.max_p + 1), range(self.max_q + 1)) if 3 * sum(pq) <= len(w) - 2]
        fits = []
        for p, q in [self.order[::2]] if self.order else tried or [(0, 0)]:
            with quietly():
                try:
                    model = ARIMA(w, order=(p, 0, q), trend="c" if has_mean else "n")
                    fits.append(model.fit(method_kwargs={"maxiter": 200}, cov_type="none"))
                except np.linalg.LinAlgError:
                    continue
        if not (fits := [fit for fit in fits if np.isfinite(fit.aic) and fit.llf != 0]):
            raise gc.FitError(NOT_ESTIMATED)
        return min(fits, key=lambda fit: getattr(fit, self.criterion))


def _differences(x: gc.Array, most: int, tolerance: float) -> int:
    for d in range(most):
        w = np.diff(x, n=d)
        if len(w) < 5 or np.ptp(w) <= tolerance or _kpss((w - w.mean()) / w.std()) <= KPSS_5_PER_CENT:
            return d
    return most


def _kpss(e: gc.Array) -> float:
    """The statistic, for values of mean zero. statsmodels' own warns, and its result's form varies by version."""
    n = len(e)
    lags = int(np.sqrt(n) / 3)  # with the usual number, even a straight line of ten points would pass as stationary
    long_run = e @ e + 2 * sum((1 - lag / (lags + 1)) * (e[lag:] @ e[:-lag]) for lag in range(1, lags + 1))
    return float(np.square(e.cumsum()).sum() / (n * long_run))
