from collections.abc import Mapping
from typing import Any

import greychain as gc
from greychain_plugins.transforms.box_cox import box_cox


class Log(gc.Transform):
    """The natural logarithm, which turns steady growth into a straight line.

    y(k) = 1 + ln(x(k) / m), with m the least value. A grey model of the bare ln x(k) would forecast differently in
    kWh and in GWh, and would refuse values below 1; this form does neither.
    """

    name = "log"

    def in_words(self, details: Mapping[str, Any]) -> str:
        return gc.Text("The model was fitted to the logarithm of the series.", zh="对序列取对数后建模。")

    def transform(self, history: gc.History) -> gc.Transformed:
        return box_cox(history, 0.0, self.name)
