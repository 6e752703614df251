import numpy as np
from pydantic import Field

import greychain as gc

PATIENCE = 15


class ParticleSwarm(gc.Optimiser):
    """A particle swarm: each point is drawn towards its own best place, and towards the swarm's.

    v = w v + c1 r1 (p - x) + c2 r2 (g - x), then x = x + v, where p is the particle's best place so far, g is the
    swarm's, and r1 and r2 are uniform from 0 to 1. A particle that meets a bound turns back at half its speed.
    """

    name = "particle_swarm"

    population: int = Field(20, ge=2, le=10_000, description="How many particles there are.")
    iterations: int = Field(100, ge=1, le=100_000, description="The most iterations.")
    tolerance: float = Field(
        1e-4, ge=0, description=f"It stops once {PATIENCE} iterations have cut the error by less than this share."
    )
    inertia: float = Field(0.7, ge=0, le=1, description="w, how much of its speed a particle keeps.")
    cognitive: float = Field(1.5, ge=0, le=4, description="c1, the pull of a particle's own best place.")
    social: float = Field(1.5, ge=0, le=4, description="c2, the pull of the swarm's best place.")

    def minimise(self, search: gc.Search) -> bool:
        random, shape = np.random.default_rng(self.seed), (self.population, len(search.low))
        x, v = random.uniform(search.low, search.high, shape), np.zeros(shape)
        p, least = x, search.errors(x)
        for done in range(1, self.iterations + 1):
            r1, r2 = random.random((2, *shape))
            v = self.inertia * v + self.cognitive * r1 * (p - x) + self.social * r2 * (p[least.argmin()] - x)
            moved = x + v
            x = np.clip(moved, search.low, search.high)
            v = np.where(x == moved, v, -v / 2)
            errors = search.errors(x)
            p, least = np.where((errors < least)[:, None], x, p), np.minimum(errors, least)
            if done >= PATIENCE and least.min() > search.convergence[-PATIENCE - 1] * (1 - self.tolerance) - 1e-9:
                return True
        return False
