from collections.abc import Mapping
from typing import Any

from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.growth import driver_name, driver_of

IN_WORDS = gc.Text(
    "Use for each unit of {driver} is forecast, and then multiplied by the future {driver}.",
    zh="采用单耗法：先预测单位 {driver} 的用电量，再乘以未来的 {driver}。",
)


class PerDriver(gc.Transform):
    """Use per head, or per unit of output: the chain forecasts that, and it is multiplied by the driver's future.

    y(k) = x(k) / d(k).
    """

    name = "per_driver"
    detail_words = {"driver": "驱动因素"}
    uses_drivers = True

    driver: str | None = Field(None, description="One of `data.drivers`. By default the first.")

    def in_words(self, details: Mapping[str, Any]) -> str:
        return IN_WORDS.format(driver=details["driver"])

    def transform(self, history: gc.History) -> gc.Transformed:
        def undo(path: gc.Array) -> gc.Array:
            return path * driver_of(history, self.driver, path.shape[1] - history.length)

        details = {"driver": driver_name(history, self.driver)}
        return gc.Transformed(history.values / driver_of(history, self.driver), undo, details)
