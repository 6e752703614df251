"""Stages that are sound but for one fault, which their `fault` option chooses."""

from itertools import count

import numpy as np

import greychain as gc

calls = count(1)


class Flat(gc.Model):
    """The mean."""

    name = "flat"
    fault: str = ""

    def fit(self, history):
        x = history.values
        level, details = x.mean(axis=1, keepdims=True), {}
        match self.fault:
            case "crashes":
                return x.no_such_attribute
            case "crashes on a constant":
                level = level * [[1 / float(np.ptp(row)) * np.ptp(row)] for row in x]
            case "refuses all":
                history.reject(True, "never")
            case "returns a tuple":
                return x, None
            case "divides by zero":
                level = level * np.ptp(x, axis=1, keepdims=True) / np.ptp(x, axis=1, keepdims=True)
            case "sorts its input":
                level = np.median(x, axis=1, keepdims=True)
                x.sort()
            case "counts its calls":
                level = level * (1 + 1e-13 * next(calls))
            case "pools the batch":
                level = np.full(level.shape, x.mean())
            case "shares an array":
                details = {"weights": np.linspace(0, 1, history.length)}
        asked = []

        def predict(horizon):
            asked.append(horizon)
            path = level.repeat(horizon, axis=1)
            faulty = {
                "transposes": path.T,
                "stretches": path * np.linspace(1, 2, horizon),
                "remembers": path * (1 + 1e-12 * len(asked)),
            }
            return faulty.get(self.fault, path)

        return gc.Fit(level.repeat(history.length, axis=1), predict, details)


class Undocumented(Flat):
    name = "undocumented"


class Forgetful(Flat):
    """Leaves an option out of its config."""

    name = "forgetful"

    def to_config(self):
        return {"use": self.name}


def made_in_a_function():
    class Local(Flat):
        """Cannot be found by pickle."""

        name = "local"

    return Local


class CrashesPerSeries(gc.Model):
    """`per_series` turns its crash into a failed series."""

    name = "crashes_per_series"

    @gc.per_series
    def fit(self, history):
        return gc.Fit(history.values, lambda horizon: [history.values[-1]] * horizon, {"x": history.values[13]})


class Steady(gc.GreyModel):
    """A constant step."""

    name = "steady"
    fault: str = ""
    lag: int = 1

    def equation_for(self, history):
        return {"misnames": "x(k) = {w}", "formats": "x(k) = {b:.2f}"}.get(self.fault, "X(k) - X(k-{lag}) = {b}")

    def design(self, s):
        return {"b": 1.0}, s.dX

    def response(self, s, p):
        X = s.x1 + p["b"] * (s.k - 1)
        return np.diff(X, prepend=0) if self.fault == "returns x" else X


class Nudge(gc.Corrector):
    """Adds nothing."""

    name = "nudge"
    fault: str = ""

    def correct(self, baseline):
        def predict(horizon):
            forecast = baseline.predict(horizon)
            if self.fault == "writes to the forecast":
                forecast += 1
            if self.fault == "corrects the forecast":
                return forecast
            return np.full(forecast.shape, float(horizon) if self.fault == "stretches" else 0.0)

        if self.fault == "corrects the fit":
            return gc.Fit(baseline.fitted, predict)
        return gc.Fit(0 * baseline.residuals[:, self.fault == "drops a point" :], predict)


class Double(gc.Transform):
    """Twice the series."""

    name = "double"
    fault: str = ""

    def transform(self, history):
        def undo(path):
            faulty = {
                "forgets": path,
                "ignores the future": path[:, : history.length] / 2,
                "stretches": np.where(np.arange(path.shape[1]) < history.length, path / 2, path * path.shape[1]),
            }
            return faulty.get(self.fault, path / 2)

        return gc.Transformed(2 * history.values, undo)


class Buffer(Double):
    """Says that its effect stays."""

    name = "buffer"
    undone = False


class Sum(gc.Accumulation):
    """The running sum."""

    name = "sum"
    fault: str = ""

    def accumulate(self, series):
        x = series.values
        if self.fault == "looks ahead":
            return x + (np.arange(series.length) == 1) * x[:, -1:] * 0.1 * (series.length > 2)
        return x.cumsum(axis=1) * (2 if self.fault == "doubles" else 1)

    def restore(self, accumulated):
        X = accumulated.values
        return X if self.fault == "forgets" else np.diff(X, prepend=0) / (2 if self.fault == "doubles" else 1)


class NoSum(gc.Accumulation):
    """Says that it is the running sum."""

    name = "no_sum"
    running_sum = True

    def accumulate(self, series):
        return series.values

    def restore(self, accumulated):
        return accumulated.values


class Ones(gc.Estimator):
    """Every parameter is one."""

    name = "ones"
    fault: str = ""

    def solve(self, regression):
        if self.fault == "scales in place":
            regression.columns["a"] /= 2
        return np.ones((len(regression), len(regression.columns) + (self.fault == "adds one")))


class Halves(gc.Partitioner):
    """Two fuzzy states."""

    name = "halves"
    fault: str = ""

    @gc.per_series
    def partition(self, series):
        edges = np.quantile(
            series.values, {"narrow": [0.2, 0.5, 1], "falling": [0, 1, 0.5]}.get(self.fault, [0, 0.5, 1])
        )
        shares = {"short": [0.5, 0.4], "negative": [1.5, -0.5]}.get(self.fault, [0.5, 0.5])
        return gc.States(edges, edges[1:], np.tile(shares, (series.length, 1)))


class Even(gc.Weighting):
    """Equal weights."""

    name = "even"
    fault: str = ""

    @gc.per_series
    def weigh(self, lags):
        return {"unscaled": [1, 1, 1], "negative": [2, -1, 0]}.get(self.fault, np.ones(lags.count) / lags.count)


class Parts(gc.Decomposer):
    """Two halves."""

    name = "parts"
    fault: str = ""

    def bands(self):
        return ["one", "two" if self.fault == "misnames" else "other"]

    def split(self, history):
        return {"one": history.values / 2, "other": history.values / (3 if self.fault == "leaks" else 2)}


class Error(gc.Metric):
    """The mean absolute error."""

    name = "error"
    fault: str = ""

    def score(self, comparison):
        scores = np.abs(comparison.errors).mean(axis=-1)
        return {"rewards errors": -scores, "never defined": scores * np.nan}.get(self.fault, scores)


class Scaler(gc.Stage):
    """A kind that greychain does not know."""

    kind = "scaler"


class Unit(Scaler):
    """Needs an option."""

    name = "unit"
    size: float


class Sweep(gc.Optimiser):
    """Random points."""

    name = "sweep"
    fault: str = ""

    def minimise(self, search):
        random = np.random.default_rng(None if self.fault == "unseeded" else self.seed)
        low, high = (0, 1) if self.fault == "assumes a unit box" else (search.low, search.high)
        points = random.uniform(low, high, (600, len(search.low)))
        search.errors(points.T if self.fault == "transposes" else points)
        return search.best if self.fault == "returns the point" else True


class Share(gc.Reconciler):
    """Shares the grand total's gap equally."""

    name = "share"
    fault: str = ""

    def reconcile(self, hierarchy):
        parts, gap = hierarchy.parts, hierarchy.gaps[:1]
        if self.fault == "adds in place":
            parts += gap
        shares = {
            "divides by zero": hierarchy.part_variance / hierarchy.part_variance.sum(),
            "favours the first": np.eye(len(parts), 1),
            "has a fixed scale": np.tanh(gap),
        }.get(self.fault, 1 / len(parts))
        return np.vstack([parts, hierarchy.totals]) if self.fault == "returns the totals" else parts + gap * shares


class InContext(gc.Transform):
    """Takes out the month's length, the weather and the group's level, where it is given them."""

    name = "in_context"
    fault: str = ""

    def transform(self, history):
        def factors(horizon):
            days, group = history.periods(horizon).days, history.related(np.nanmean)
            heat = sum(history.weather(horizon).values(), 1.0)
            days = np.nan_to_num(days, nan=1.0)
            heat = heat if self.fault == "needs future weather" else np.nan_to_num(heat, nan=100.0)
            level = 1.0 if group is None and self.fault != "needs relatives" else group[:, None]
            return days * heat * (history.values.mean() if self.fault == "pools the batch" else level)

        return gc.Transformed(history.values / factors(0), lambda path: path * factors(path.shape[1] - history.length))
