import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.linear_algebra import least_squares
from greychain_plugins.numerics.residuals import Source, residuals_of

USUAL_PERIOD = 23.0


class Trigonometric(gc.Corrector):
    """A straight line and one wave through the residuals, extended into the future.

        e(j) = c0 + c1 j + c2 sin(2 pi j / L) + c3 cos(2 pi j / L),

    by least squares, where e(j) is the residual of point j + 1. Checked against the R package Greymodels.
    """

    name = "trigonometric"
    detail_words = {"coefficients": "系数", "period": "周期"}

    period: float | None = Field(None, ge=2, description="L. By default 23, as in Greymodels.")
    residuals: Source = "previous"

    @property
    def seasonal(self) -> bool:  # type: ignore[override]
        return self.period is not None

    def correct(self, baseline: gc.Baseline) -> gc.Fit:
        baseline.history.require(baseline.skip + 4, self.name)
        n, L = baseline.history.length, self.period or USUAL_PERIOD

        def terms(j: gc.Array) -> list[gc.Array]:
            angle = 2 * np.pi * (j % L) / L
            # At L = 2 the sine is zero at every point, and its rounding must not be fitted.
            return [np.ones_like(j), j, np.sin(angle) * (L > 2), np.cos(angle)]

        def curve(j: gc.Array) -> gc.Array:
            return np.asarray(sum(c[:, [index]] * term for index, term in enumerate(terms(j))))

        e, j = residuals_of(baseline, self.residuals).values, np.arange(float(baseline.skip), n)
        c = least_squares((np.tile(term, (len(e), 1)) for term in terms(j)), e)
        return gc.Fit(
            curve(j), lambda horizon: curve(np.arange(float(n), n + horizon)), {"period": L, "coefficients": c}
        )
