import greychain as gc


class Ordinary(gc.Accumulation):
    """The running sum.

    X(k) = x(1) + ... + x(k), restored by first differences.
    """

    name = "ordinary"
    running_sum = True

    def accumulate(self, series: gc.History) -> gc.Array:
        return series.values.cumsum(axis=-1)

    def restore(self, accumulated: gc.History) -> gc.Array:
        X = accumulated.values
        x = X.copy()
        x[..., 1:] -= X[..., :-1]
        return x
