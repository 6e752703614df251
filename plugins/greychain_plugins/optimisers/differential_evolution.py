import math

from pydantic import Field

import greychain as gc


class DifferentialEvolution(gc.Optimiser):
    """SciPy's differential evolution: a population whose members move by the differences between others.

    It is `scipy.optimize.differential_evolution` with the strategy `best1bin` and no polishing, as the error has kinks.
    """

    name = "differential_evolution"

    population: int = Field(20, ge=5, le=10_000, description="About how many points are tried in each iteration.")
    iterations: int = Field(100, ge=1, le=100_000, description="The most iterations.")
    tolerance: float = Field(
        1e-4, ge=0, description="It stops once the population's errors have a spread below this share of their mean."
    )

    def minimise(self, search: gc.Search) -> bool:
        from scipy.optimize import differential_evolution

        found = differential_evolution(
            lambda points: search.errors(points.T),
            list(zip(search.low, search.high, strict=True)),
            integrality=search.whole,
            popsize=math.ceil(self.population / len(search.low)),
            maxiter=self.iterations,
            tol=self.tolerance,
            atol=1e-6,  # an exact fit has errors near zero, whose spread is never small beside them
            seed=self.seed,
            callback=lambda intermediate_result: search.best is None and intermediate_result.nit >= 3,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        return bool(found.success)
