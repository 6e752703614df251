import numpy as np

import greychain as gc
from greychain_plugins.transforms.weakening_buffer import mean_from_here_on

NEGATIVE = gc.Text(
    "strengthening_buffer cannot take negative values: put `shift` before it in `transforms`",
    zh="strengthening_buffer 不能处理负值：请在 `transforms` 中把 `shift` 放在它之前",
)


class StrengtheningBuffer(gc.Transform):
    """Pushes older values away from the newest, for a trend that is expected to quicken.

    y(k) = x(k)^2 / mean(x(k), ..., x(n)), the average strengthening buffer operator. The last value stays.
    The effect is meant to last, so it is not undone: fitted values
    follow y, not x.
    """

    name = "strengthening_buffer"
    undone = False

    def transform(self, history: gc.History) -> gc.Transformed:
        x = history.values
        history.reject(x < 0, NEGATIVE)
        mean = mean_from_here_on(x)
        return gc.Transformed(x * np.divide(x, mean, out=np.zeros(x.shape), where=mean > 0), lambda path: path)
