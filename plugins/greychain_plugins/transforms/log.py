import greychain as gc
from greychain_plugins.transforms.box_cox import box_cox


class Log(gc.Transform):
    """The natural logarithm, which turns steady growth into a straight line.

    y(k) = 1 + ln(x(k) / m), with m the least value. A grey model of the bare ln x(k) would forecast differently in
    kWh and in GWh, and would refuse values below 1; this form does neither.
    """

    name = "log"

    def transform(self, history: gc.History) -> gc.Transformed:
        return box_cox(history, 0.0, self.name)
