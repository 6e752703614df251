from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.growth import driver_of


class PerDriver(gc.Transform):
    """Use per head, or per unit of output: the chain forecasts that, and it is multiplied by the driver's future.

    y(k) = x(k) / d(k).
    """

    name = "per_driver"
    uses_drivers = True

    driver: str | None = Field(None, description="One of `data.drivers`. By default the first.")

    def transform(self, history: gc.History) -> gc.Transformed:
        def undo(path: gc.Array) -> gc.Array:
            return path * driver_of(history, self.driver, path.shape[1] - history.length)

        return gc.Transformed(history.values / driver_of(history, self.driver), undo)
