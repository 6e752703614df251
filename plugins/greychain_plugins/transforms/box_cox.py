import numpy as np
from pydantic import Field

import greychain as gc

NOT_POSITIVE = gc.Text(
    "{name} needs values above zero: put `shift` before it in `transforms` (with `by`, if every value is zero)",
    zh="{name} 要求数值大于零：请在 `transforms` 中把 `shift` 放在它之前（若数值全为零，需指定 `by`）",
)
NO_INVERSE = gc.Text(
    "the model leaves the range that box_cox can undo: use an `exponent` nearer 0, `log`, or a shorter horizon",
    zh="模型结果超出 box_cox 可还原的范围：请让 `exponent` 更接近 0、改用 `log`，或缩短预测期",
)


class BoxCox(gc.Transform):
    """A power of the series, from no change (exponent 1) to the logarithm (exponent 0) and beyond.

    y(k) = 1 + ((x(k) / m)^p - 1) / p, with p the exponent and m the least value. Dividing
    by m makes the forecast the same in any unit, and adding 1 keeps y positive for grey models.
    """

    name = "box_cox"
    detail_words = {"divisor": "除数"}

    exponent: float = Field(0.5, ge=-5, le=5, description="p: 1 keeps the shape, 0.5 is a square root, 0 is `log`.")

    def transform(self, history: gc.History) -> gc.Transformed:
        return box_cox(history, self.exponent, self.name)


def box_cox(history: gc.History, p: float, name: str) -> gc.Transformed:
    history.reject(history.values <= 0, NOT_POSITIVE.format(name=name))
    x = np.where(history.values > 0, history.values, 1.0)
    m: gc.Array = x.min(axis=1, keepdims=True)
    logarithm = np.log(x / m)

    def undo(y: gc.Array) -> gc.Array:
        if p == 1:
            return m * y
        change = p * (y - 1)
        history.reject(change <= -1, NO_INVERSE)
        return m * np.exp(np.log1p(change) / p if p else y - 1)

    return gc.Transformed(1 + logarithm * gc.exprel(p * logarithm), undo, {"divisor": m[:, 0]})
