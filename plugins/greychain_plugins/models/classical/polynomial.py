from typing import Any

import numpy as np
from pydantic import Field

import greychain as gc


class Polynomial(gc.Model):
    """A polynomial in time: x(t) = c0 + c1 t + c2 t^2 + ..., with t = 1 at the first point."""

    name = "polynomial"
    uneven = True

    degree: int = Field(1, ge=0, le=6, description="1 is a straight line. Above 2, forecasts soon run wild.")
    estimator: gc.Estimator = gc.default("least_squares", "How the coefficients are estimated.")

    def fit(self, history: gc.History) -> gc.Fit:
        history.require(self.degree + 1, self.name)

        def powers(horizon: int) -> dict[str, gc.Array]:
            t = history.times(horizon)
            return {f"c{power}": (t - t[:, :1] + 1) ** power for power in range(self.degree + 1)}

        def curve(horizon: int) -> gc.Array:
            values: gc.Array = np.sum([c[name] * column for name, column in powers(horizon).items()], axis=0)
            return values

        def details(row: int) -> dict[str, Any]:
            found = {name: value[row, 0] for name, value in c.items()}
            terms = (
                f"{value:.8g}{['', ' t', f' t^{power}'][min(power, 2)]}" for power, value in enumerate(found.values())
            )
            return {"parameters": found, "equation": f"x(t) = {' + '.join(terms)}".replace("+ -", "- ")}

        c = self.estimator.estimate(history, powers(0), history.values)
        return gc.Fit(curve(0), lambda horizon: curve(horizon)[:, history.length :], details)
