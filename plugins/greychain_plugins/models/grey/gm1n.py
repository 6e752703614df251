import numpy as np

import greychain as gc
from greychain_plugins.models.grey.driven import DrivenModel

IN_WORDS = gc.Text(
    "The grey model GM(1,N) relates the series to its drivers, and forecasts it from their given future values.",
    zh="采用多变量灰色模型 GM(1,N)：建立序列与各驱动因素的关系，再根据驱动因素的未来值进行预测。",
)


class GM1N(DrivenModel):
    """GM(1,N): a series driven by others, such as GDP and population, whose future values are given.

    x(k) + a z(k) = b1 D1(k) + b2 D2(k) + ..., where Di is driver i accumulated. With S(k) the right side over a, the
    response is X(k) = (x(1) - S(k)) exp(-a (k-1)) + S(k). That treats the accumulated drivers as constants, so it can
    fit badly, above all when a is small or negative; `dgm1n` makes no such approximation.
    """

    name = "gm1n"
    equation = "x(k) + {a} z(k) = {drivers}"

    def in_words(self, details: object) -> str:
        return IN_WORDS if type(self) is GM1N else self.summary()

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"a": -s.z, **{b: D[:, 1:] for b, D in self.driver_columns(s).items()}}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, t = p["a"], s.k - 1
        X: gc.Array = s.x1 * np.exp(-a * t) + self.drive(s, p) * t * gc.exprel(-a * t)
        return X
